import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commentsOf } from "../../asm/host/files/pcapng-options";
import { bytes, ip, u16, u32, u32le, zeros } from "../support/bytes";
import { FIRST_SECOND, pcap, udpFrame } from "../support/packets";
import { pcapngBlocks, readAll } from "./support";

const [one, two] = [udpFrame({}, "one"), udpFrame({}, "second")];
const times = ({ frames }) => frames.map(({ seconds, nanoseconds }) => [seconds, nanoseconds]);

describe("pcap", () => {
  test("reads big-endian nanoseconds, and the length of the checksum", () => {
    const header = bytes(u32(0xa1b23c4d), u16(2), u16(4), zeros(8), u32(100), u32(0x24000001));
    const read = readAll(bytes(header, u32(5), u32(123456789), u32(one.length), u32(999), one));
    expect(read.frames).toMatchObject([{ seconds: 5, nanoseconds: 123456789, length: 999, bytes: one }]);
    expect(read.metadata.interfaces).toEqual([
      { linkType: 1, snapLength: 100, timeDigits: 9, bigEndian: true, fcsLength: 4 },
    ]);
  });

  test("keeps the whole frames of a file that is cut short, and says where it ends", () => {
    const file = pcap([one, two]).subarray(0, -3);
    const read = readAll(file);
    expect(times(read)).toEqual([[FIRST_SECOND, 0]]);
    expect(read.error).toMatchObject({ kind: "truncated", message: expect.stringContaining(`byte ${file.length}`) });
  });

  test("keeps the frames before damage, and gives its offset", () => {
    const read = readAll(bytes(pcap([one, two]), zeros(8), u32le(2 ** 31), zeros(40)));
    expect(read.frames).toHaveLength(2);
    expect(read.error).toMatchObject({ kind: "damaged", offset: pcap([one, two]).length });
  });
});

describe.each([false, true])("pcapng, big-endian: %s", (bigEndian) => {
  const b = pcapngBlocks(bigEndian);
  const other = pcapngBlocks(!bigEndian);
  const rich = bytes(
    b.section(b.option(1, "about")),
    b.interface({ snapLength: 20 }, b.option(2, "eth7")),
    b.secrets("CLIENT_RANDOM"),
    b.names(ip("192.0.2.1"), "host.example"),
    b.packet({ ticks: 1_500_000 }, one, b.option(1, "note")),
    b.block(0x12345678, "unknown"),
    b.simplePacket(two.subarray(0, 20), two.length),
    b.obsoletePacket({ ticks: 2_000_001 }, two),
    b.block(0xbad, b.word32(32473), "mine"),
    b.statistics(3),
    other.section(),
    other.interface({ linkType: 101 }),
    other.packet({}, one.subarray(14)),
  );

  test("reads every kind of block, across sections", () => {
    const read = readAll(rich);
    expect(read.error).toBeUndefined();
    expect(read.frames.map((frame) => frame.bytes)).toEqual([
      one,
      two.subarray(0, 20),
      two,
      bytes("mine"),
      one.subarray(14),
    ]);
    expect(times(read).slice(0, 3)).toEqual([
      [1, 5e8],
      [Number.NaN, 0],
      [2, 1000],
    ]);
    expect(commentsOf(read.frames[0])).toEqual(["note"]);
    expect(read.frames[0].interface).toMatchObject({ name: "eth7", statistics: { dropped: 3 } });
    expect(read.frames[4].interface).toMatchObject({ linkType: 101, id: 0, section: 2, bigEndian: !bigEndian });
    expect(read.metadata).toMatchObject({ comments: ["about"], names: [{ name: "host.example" }] });
    expect(bytes(read.secrets[0].bytes).toString()).toBe("CLIENT_RANDOM");
  });

  test("reads the same however the bytes arrive", () => {
    for (const size of [1, 3, 16, 61]) expect(readAll(rich, size)).toEqual(readAll(rich));
  });

  test("is exact at any resolution and offset", () => {
    const resolutions = fc.constantFrom(0, 3, 6, 9, 12, 0x80 | 8, 0x80 | 20);
    const property = fc.property(
      resolutions,
      fc.bigInt(0n, 2n ** 33n),
      fc.nat(),
      fc.integer(),
      (resolution, whole, part, offset) => {
        const perSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
        const ticks = (whole * perSecond + BigInt(part)) % 2n ** 64n;
        const described = b.interface({}, b.option(9, resolution), b.option(14, b.word64(offset)));
        const read = readAll(bytes(b.section(), described, b.packet({ ticks }, one)));
        expect(times(read)).toEqual([
          [Number(ticks / perSecond) + offset, Number(((ticks % perSecond) * 10n ** 9n) / perSecond)],
        ]);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  test("refuses a frame of an interface that is not described", () => {
    expect(readAll(bytes(b.section(), b.interface(), b.packet({ id: 1 }, one))).error.message).toContain("interface 1");
  });

  test("answers any damaged byte with frames or a fault of the file", () => {
    for (let at = 0; at < rich.length; at++) {
      const { error } = readAll(Buffer.from(rich).fill(0xff, at, at + 1));
      expect(error?.name ?? "CaptureFileError").toBe("CaptureFileError");
    }
  });
});
