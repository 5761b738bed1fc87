// Compiles the core and the dissectors to dist/engine.wasm.
//   BALEEN_QUICK=1              skips the optimiser and keeps function names
//   BALEEN_NAMES=1              optimises and keeps function names, for a profiler
//   BALEEN_FAMILIES=web,links   links only these folders of dissectors/, beside the base family
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const CACHE = "node_modules/.cache/baleen";
const OUTPUT = "dist/engine.wasm";

function compilerArguments(): string[] {
  const families = process.env.BALEEN_FAMILIES?.split(",");
  const dissectors = families
    ? ["base", ...families].map((name) => `dissectors/${name}/index.ts`)
    : ["dissectors/index.ts"];
  const optimisation = process.env.BALEEN_QUICK
    ? ["--debug"]
    : ["--noAssert", ...(process.env.BALEEN_NAMES ? ["--debug"] : [])];
  const runtime = ["--runtime", "minimal", "--exportRuntime", "--exportStart", "start", "--enable", "simd"];
  return ["asm/core/exports.ts", ...dissectors, ...runtime, ...optimisation];
}

function fingerprint(args: string[]): string {
  const hash = createHash("sha256").update(args.join(" "));
  hash.update(readFileSync("node_modules/assemblyscript/package.json"));
  hash.update(readFileSync("scripts/optimise.ts"));
  for (const folder of ["asm/abi", "asm/core", "dissectors"]) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
    for (const name of files.sort()) hash.update(name).update(readFileSync(join(folder, name)));
  }
  return hash.digest("hex").slice(0, 24);
}

export async function buildEngine(): Promise<void> {
  const args = compilerArguments();
  const cached = join(CACHE, `${fingerprint(args)}.wasm`);
  if (!existsSync(cached)) {
    console.log("Compiling the engine…");
    mkdirSync(CACHE, { recursive: true });
    const { default: asc } = await import("assemblyscript/asc");
    const partial = `${cached}.${process.pid}`;
    const { error } = await asc.main([...args, "--outFile", partial], {
      stdout: process.stdout,
      stderr: process.stderr,
    });
    if (error) {
      console.error(`The engine did not compile: ${error.message}`);
      process.exit(1);
    }
    if (!process.env.BALEEN_QUICK) {
      const { optimise } = await import("./optimise");
      writeFileSync(partial, optimise(readFileSync(partial), Boolean(process.env.BALEEN_NAMES)));
    }
    renameSync(partial, cached);
  }
  mkdirSync("dist", { recursive: true });
  copyFileSync(cached, OUTPUT);
}
