// npm run fuzz -- [--frames N] [--seconds N] [--seed N] [CAPTURE…]
// Mutates the sample, the captures that the dissectors' tests build, and the given ones.
// What it finds is kept in build/fuzz.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { readCorpus } from "./corpus";
import { sampleInEachFormat } from "./formats";
import {
  acceptForgeries,
  allProtocols,
  type Find,
  fuzzFile,
  fuzzFilters,
  fuzzFrames,
  type Seed,
  seedsOf,
} from "./fuzz";
import { randomFrom } from "./mutate";

const BATCH = 20_000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    frames: { type: "string", default: "1000000" },
    seconds: { type: "string", default: "3600" },
    seed: { type: "string", default: "1" },
  },
});
const random = randomFrom(Number(values.seed));
const deadline = performance.now() + 1000 * Number(values.seconds);

const known = new Set<string>();
function report(finds: Find[]): void {
  for (const { what, input } of finds) {
    const kind = what.replace(/ in frame \d+/, "");
    if (known.has(kind)) continue;
    known.add(kind);
    const path = `build/fuzz/${values.seed}-${known.size}`;
    mkdirSync("build/fuzz", { recursive: true });
    writeFileSync(path, input);
    console.log(`${path}: ${what}`);
  }
}

const seeds: Seed[] = [];
for (const path of ["public/sample.pcapng", ...positionals])
  seeds.push(...(await seedsOf(readFileSync(path)).catch(() => [])));
for (const { file, options } of readCorpus()) seeds.push(...(await seedsOf(file, options).catch(() => [])));
acceptForgeries();
const files = sampleInEachFormat();
const reached = new Set<string>();
let [frames, batches] = [0, 0];
for (; frames < Number(values.frames) && performance.now() < deadline; batches++) {
  // Every link type gets a turn first; after that, each as often as it has seeds.
  const linkTypes = [...new Set(seeds.map((seed) => seed.linkType))];
  const linkType = linkTypes[batches] ?? seeds[random(seeds.length)].linkType;
  const all = seeds.filter((seed) => seed.linkType === linkType);
  // Every other batch is of one seed, so that each gets its own preferences and many rounds.
  const alike = batches >= linkTypes.length && batches % 2 ? [all[random(all.length)]] : all;
  const { mutated, finds } = await fuzzFrames(alike, Math.min(BATCH, 1000 * alike.length), random, reached);
  frames += mutated;
  report(finds);
  report(await fuzzFile(files[batches % files.length], random, reached));
}
report(await fuzzFilters(files[0], 20 * batches, random));

const missed = (await allProtocols()).filter((name) => !reached.has(name));
console.log(`${frames} mutated frames, ${batches} files and ${20 * batches} filters: ${known.size} finds`);
if (missed.length > 0) console.log(`Not reached: ${missed.join(" ")}`);
process.exitCode = known.size > 0 ? 1 : 0;
