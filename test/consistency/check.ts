// Usage: tsx test/consistency/check.ts CAPTURE…
import { readFileSync } from "node:fs";
import { findInconsistencies } from "./consistency";

const paths = process.argv.slice(2);
let failed = 0;
for (const path of paths) {
  const problems = await findInconsistencies(readFileSync(path)).catch((error) =>
    error.name === "CaptureFileError" ? [] : [String(error.stack).split("\n").slice(0, 6).join("\n")],
  );
  if (problems.length === 0) continue;
  failed++;
  console.log(`${path}: ${problems.length} problems\n  ${problems.slice(0, 3).join("\n  ")}`);
}
console.log(`${paths.length - failed}/${paths.length} captures are consistent`);
process.exitCode = failed > 0 ? 1 : 0;
