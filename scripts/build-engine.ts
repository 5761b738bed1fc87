// Compiles the core and the dissectors to dist/engine.wasm.
//   BALEEN_QUICK=1              skips the optimiser and keeps function names
//   BALEEN_NAMES=1              optimises and keeps function names, for a profiler
//   BALEEN_FAMILIES=web,links   links only these folders of dissectors/, beside the base family
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fingerprint } from "./fingerprint";

const CACHE = "node_modules/.cache/baleen";
const SOURCES = [
  "asm/abi",
  "asm/core",
  "dissectors",
  "scripts/optimise.ts",
  "scripts/hints",
  "public/sample.pcapng",
  "node_modules/assemblyscript/package.json",
];
const OUTPUT = "dist/engine.wasm";

export const RUNTIME = ["--runtime", "minimal", "--exportRuntime", "--exportStart", "start", "--enable", "simd"];

function compilerArguments(): string[] {
  const families = process.env.BALEEN_FAMILIES?.split(",");
  const dissectors = families
    ? ["base", ...families].map((name) => `dissectors/${name}/index.ts`)
    : ["dissectors/index.ts"];
  const optimisation = process.env.BALEEN_QUICK
    ? ["--debug"]
    : ["--noAssert", ...(process.env.BALEEN_NAMES ? ["--debug"] : [])];
  return ["asm/core/exports.ts", ...dissectors, ...RUNTIME, ...optimisation];
}

export async function buildEngine(): Promise<void> {
  const args = compilerArguments();
  const cached = join(CACHE, `${fingerprint(args, SOURCES)}.wasm`);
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
      writeFileSync(partial, await optimise(readFileSync(partial), Boolean(process.env.BALEEN_NAMES)));
    }
    renameSync(partial, cached);
  }
  mkdirSync("dist", { recursive: true });
  copyFileSync(cached, OUTPUT);
}
