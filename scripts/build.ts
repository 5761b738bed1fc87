// Builds the parts named on the command line, or all of them, into dist/.
const parts: Record<string, () => Promise<void>> = {
  engine: async () => (await import("./build-engine")).buildEngine(),
  cli: async () => (await import("./build-cli")).buildCli(),
  library: async () => (await import("./build-library")).buildLibrary(),
  app: async () => (await import("./build-app")).buildApp(),
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(parts)) {
  const build = parts[name];
  if (!build) throw new Error(`Nothing to build by the name "${name}". Choose from: ${Object.keys(parts).join(", ")}`);
  await build();
}

export {};
