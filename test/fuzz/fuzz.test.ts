import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { findInconsistencies } from "../consistency/consistency";
import { pcap } from "../support/packets";
import { sampleInEachFormat } from "./formats";
import { fuzzFile, fuzzFilters, fuzzFrames, seedsOf } from "./fuzz";
import { mutate, randomFrom } from "./mutate";

const SAMPLE = readFileSync("public/sample.pcapng");
const described = (finds) => finds.map(({ what, input }) => (typeof input === "string" ? `${input}: ${what}` : what));

describe("a short seeded fuzz", () => {
  it("finds no trap, hang or item outside the packet in mutated frames", async () => {
    const reached = new Set<string>();
    const { finds } = await fuzzFrames(await seedsOf(SAMPLE), 20_000, randomFrom(1), reached);
    expect(described(finds)).toEqual([]);
    expect([...reached]).toEqual(expect.arrayContaining(["dns", "http", "_ws.malformed"]));
  });

  it("finds none in mutated files of each format", async () => {
    const random = randomFrom(2);
    for (const file of sampleInEachFormat()) {
      for (let round = 0; round < 6; round++) expect(described(await fuzzFile(file, random))).toEqual([]);
    }
  });

  it("finds no filter that is neither run nor refused", async () => {
    expect(described(await fuzzFilters(SAMPLE, 1500, randomFrom(3)))).toEqual([]);
  });

  it("finds that a frame alone has the tree that it has in order, mutated or not", async () => {
    const random = randomFrom(4);
    const [{ frames }] = await seedsOf(SAMPLE);
    expect(await findInconsistencies(SAMPLE)).toEqual([]);
    for (let round = 0; round < 5; round++) {
      const changed = frames.map((frame) => (random(3) === 0 ? mutate(frame, random, 14) : frame));
      expect(await findInconsistencies(pcap([changed]))).toEqual([]);
    }
  });
});
