import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { baleen, run, scratch, tsharkFields } from "../cli/support";
import { bytes, u16, u16le, u32le, u64le, zeros } from "../support/bytes";
import { FIRST_SECOND, pcap, snapped, udpFrame } from "../support/packets";
import { readAll } from "./support";

const path = scratch();
const frames = [udpFrame({}, "a"), udpFrame({ reply: true }, "longer one"), udpFrame({}, zeros(300))];
const source = path("source.pcap", pcap([...frames, snapped(frames[2], 99)]));
const FIELDS = ["frame.time_epoch", "frame.len", "frame.cap_len", "ip.src", "udp.length"];

function expectSameAsTshark(file: string, format: string, fields = FIELDS) {
  const { out, errors } = baleen(["-r", file, "-T", "fields", ...fields.flatMap((name) => ["-e", name])]);
  expect(errors).toBe("");
  expect(out.split("\n").slice(0, -1)).toEqual(tsharkFields(file, ...fields));
  const contents = readFileSync(file);
  expect(readAll(contents).metadata.format).toBe(format);
  for (let at = 0; at < contents.length; at++) {
    for (const spoiled of [contents.subarray(0, at), Buffer.from(contents).fill(0xff, at, at + 1)]) {
      expect(readAll(spoiled).error?.name ?? "CaptureFileError").toBe("CaptureFileError");
    }
  }
}

function converted(type: string) {
  run("editcap", ["-F", type, source, path(type)]);
  return path(type);
}

test.each([
  ["snoop", "snoop"],
  ["netmon2", "Network Monitor 2"],
  ["modpcap", "modified pcap"],
  ["rh6_1pcap", "Red Hat 6.1 pcap"],
  ["suse6_3pcap", "SuSE 6.3 pcap"],
  ["nokiapcap", "Nokia pcap"],
])("reads %s as tshark does", (type, format) => expectSameAsTshark(converted(type), format));

test.each(["snoop", "netmon2"])("reads %s the same a byte at a time", (type) => {
  const file = readFileSync(converted(type));
  expect(readAll(file, 1)).toEqual(readAll(file));
});

function netmon23(tableShift = 0) {
  const ticks = (BigInt(FIRST_SECOND) + 11_644_473_600n) * 10_000_000n;
  const records = frames.map((frame, index) =>
    bytes(
      u64le(index),
      u32le(frame.length),
      u32le(frame.length),
      frame,
      u16le(1),
      u32le(0),
      u64le(ticks + BigInt(index * 7)),
      0,
    ),
  );
  const offsets = records.map((_, index) => 128 + bytes(records.slice(0, index)).length);
  const start = [2023, 11, 2, 14, 22, 13, 20, 0].map(u16le);
  const header = bytes("GMBU", 3, 2, u16le(1), start, u32le(128 + bytes(records).length), u32le(4 * records.length));
  return bytes(
    header,
    zeros(128 - header.length),
    records,
    offsets.map((offset) => u32le(offset + tableShift)),
  );
}

test("reads Network Monitor 2.3's own time of each frame", () => {
  expectSameAsTshark(path("netmon23", netmon23()), "Network Monitor 2");
});

test("says so when Network Monitor's table is missing or does not match the frames", () => {
  expect(readAll(netmon23().subarray(0, -12)).error.kind).toBe("truncated");
  expect(readAll(netmon23(4)).error.message).toContain("does not list the frames");
});

test("reads ERF's Ethernet and IP records, with extension headers, as tshark does", () => {
  const record = (type: number, fraction: number, prefix: Buffer, frame: Buffer) => {
    const body = bytes(prefix, frame, zeros(-(prefix.length + frame.length) & 7));
    return bytes(u32le(fraction), u32le(FIRST_SECOND), type, 5, u16(16 + body.length), u16(0), u16(frame.length), body);
  };
  const file = bytes(
    record(2, 0x40000000, zeros(2), frames[2]),
    record(0x82, 0x80000123, bytes(0x83, zeros(7), 3, zeros(7), zeros(2)), frames[2]),
    record(22, 0xfffffffe, zeros(0), frames[1].subarray(14)),
  );
  expectSameAsTshark(path("erf", file), "ERF");
});
