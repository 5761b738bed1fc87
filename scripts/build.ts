// Builds the parts named on the command line, or all of them, into dist/.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fingerprint } from "./fingerprint";

/** Says what a whole build was made from, so that it is not made again. */
const STAMP = "dist/.built";
const SOURCES = ["app", "asm", "dissectors", "helper", "public", "scripts", "package.json"];

const parts: Record<string, () => Promise<void>> = {
  engine: async () => (await import("./build-engine")).buildEngine(),
  cli: async () => (await import("./build-cli")).buildCli(),
  library: async () => (await import("./build-library")).buildLibrary(),
  app: async () => (await import("./build-app")).buildApp(),
};

const asked = process.argv.slice(2);
const stamp = fingerprint(
  ["QUICK", "NAMES", "FAMILIES"].map((name) => process.env[`BALEEN_${name}`] ?? ""),
  SOURCES,
);

if (asked.length > 0 || !existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp) {
  rmSync(STAMP, { force: true });
  for (const name of asked.length > 0 ? asked : Object.keys(parts)) {
    const build = parts[name];
    if (!build)
      throw new Error(`Nothing to build by the name "${name}". Choose from: ${Object.keys(parts).join(", ")}`);
    await build();
  }
  if (asked.length === 0) writeFileSync(STAMP, stamp);
}
