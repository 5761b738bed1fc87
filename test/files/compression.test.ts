import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decompressed } from "../../asm/host/files/compression";
import { run } from "../cli/support";
import { bytes, zeros } from "../support/bytes";
import { collect, inChunks } from "./support";

const noise = (seed: number, length: number) =>
  createHash("shake128", { outputLength: length }).update(`${seed}`).digest();
const data = Buffer.concat([
  ...Array.from({ length: 3000 }, (_, index) => bytes(noise(index % 400, 100), `line ${index}`, zeros(index % 70))),
  noise(0, 140_000),
]);
const unpack = (file: Uint8Array, size?: number) => collect(decompressed(inChunks(file, size)));

test("passes on what is not compressed", async () => {
  expect((await unpack(bytes("plain text"), 1)).data.toString()).toBe("plain text");
});

test("notices a changed byte in any member of a gzip file", async () => {
  const member = gzipSync(data, { level: 0 });
  const changed = Buffer.from(member).fill(member[99] ^ 1, 99, 100);
  for (const file of [bytes(changed, member), bytes(member, changed)]) {
    expect((await unpack(file)).error.message).toContain("checksum");
  }
});

test.skipIf(spawnSync("lz4", ["--version"]).error).each([["-B4"], ["-BX", "--no-frame-crc"]])(
  "checks the sums of lz4 %s at every length, and notices a changed byte",
  async (...flags) => {
    const lengths = [1, 3, 4, 15, 16, 17, 31, 32, 39, 65_536 + 5];
    const members = lengths.map((length) => run("lz4", ["-c", ...flags], noise(length, length)));
    expect((await unpack(bytes(members), 11)).error).toBeUndefined();
    for (const member of members) {
      // The last of the content, which is stored as it is, before the end mark and a sum.
      member[member.length - 9] ^= 1;
      expect((await unpack(member)).error).toMatchObject({ kind: "damaged" });
    }
  },
);

describe.each([["gzip"], ["zstd"], ["zstd", "-19"], ["lz4", "-B4"], ["lz4", "-B4", "-BD", "-BX", "--no-frame-crc"]])(
  "%s %s",
  (program, ...flags) => {
    const pack = (input: Uint8Array) => run(program, ["-c", ...flags], input);
    const available = test.skipIf(spawnSync(program, ["--version"]).error);

    available("unpacks many members, however they arrive", async () => {
      const file = bytes(pack(data), pack(bytes()), pack(bytes("tail")));
      for (const size of [7, 4099, file.length]) {
        const { data: unpacked, error } = await unpack(file, size);
        expect(error).toBeUndefined();
        expect(unpacked.equals(bytes(data, "tail"))).toBe(true);
      }
    });

    available("keeps what came before a cut, and says so", async () => {
      const { data: unpacked, error } = await unpack(pack(data).subarray(0, -5000));
      expect(error).toMatchObject({ kind: "truncated" });
      expect(unpacked.length).toBeGreaterThan(data.length / 2);
      expect(unpacked.equals(data.subarray(0, unpacked.length))).toBe(true);
    });

    available("keeps what came before junk, and says so", async () => {
      const { data: unpacked, error } = await unpack(bytes(pack(data), "junk".repeat(20)));
      expect(error).toMatchObject({ kind: "damaged" });
      expect(unpacked.equals(data)).toBe(true);
    });
  },
);
