// Loads a capture in Wiregasm and filters it. Usage: node wiregasm.mjs PATH-OF-WIREGASM.JS CAPTURE FILTER
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const [script, capture, filter] = process.argv.slice(2);
const wiregasm = await createRequire(import.meta.url)(script)({
  locateFile: (name) => join(dirname(script), name),
  print() {},
  printErr() {},
  handleStatus() {},
});
wiregasm.init();
const started = performance.now();
wiregasm.FS.writeFile("/uploads/capture", readFileSync(capture));
const session = new wiregasm.DissectSession("/uploads/capture");
session.load();
const loaded = performance.now();
const { matched } = session.getFrames(filter, 0, 50);
console.log(JSON.stringify({ load: loaded - started, filter: performance.now() - loaded, matched }));
process.exit(0);
