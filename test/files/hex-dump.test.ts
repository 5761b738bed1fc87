import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { importHexDump } from "../../asm/host/files/hex-dump/import";
import { baleen, run, scratch, tsharkFields } from "../cli/support";
import { bytes, hex, utf16, zeros } from "../support/bytes";
import { FIRST_SECOND, pcap, udpFrame } from "../support/packets";
import { readAll } from "./support";

const path = scratch();
// Their last lines, as characters, look like hex.
const frames = [
  udpFrame({}, "123456ab cd 12"),
  udpFrame({}, zeros(70), "abc"),
  udpFrame({}, "123456", "00 11 22 33 44 5"),
];
const capture = path("in.pcap", pcap(frames));
const imported = (text: string, options?) => readAll(importHexDump(text, options).file).frames;
const bytesOf = (text: string) => imported(text).map((frame) => frame.bytes);
const lacks = (program: string) => spawnSync(program, ["--version"]).error;

test.for([
  "xxd",
  "xxd -g1 -u",
  "xxd -g4",
  "xxd -c32",
  "xxd -p",
  "xxd -i",
  "od -Ax -tx1",
  "od -Ax -tx1z -v",
  "od -tx1",
  "od -Ad -tx1",
  "od -An -tx1 -v",
  "od -x",
  "hexdump",
  "hexdump -C",
])("reads %s", (command, { skip }) => {
  const [program, ...flags] = command.split(" ");
  skip(Boolean(lacks(program)));
  expect(bytesOf(frames.map((frame) => run(program, flags, frame)).join("\n"))).toEqual(frames);
});

test.for(["tcpdump -n -xx", "tcpdump -n -XX -v", "tshark -x", "tshark -P -V -x"])("reads %s", (command, { skip }) => {
  const [program, ...flags] = command.split(" ");
  skip(Boolean(lacks(program)));
  expect(bytesOf(run(program, [...flags, "-r", capture]).toString())).toEqual(frames);
});

test.skipIf(lacks("tcpdump")).each(["-tt", "-tttt"])("takes tcpdump -x for raw IP, with the times of %s", (flag) => {
  const [, second] = imported(run("tcpdump", ["-n", "-x", flag, "-r", capture]).toString());
  expect(second).toMatchObject({
    bytes: frames[1].subarray(14),
    seconds: FIRST_SECOND,
    nanoseconds: 1e6,
    interface: { linkType: 101 },
  });
});

test("passes over what tshark reassembled", () => {
  expect(bytesOf("Frame (2 bytes):\n0000  01 02\nReassembled TCP (1 byte):\n0000  03\n\n0000  04\n")).toEqual([
    hex("0102"),
    hex("04"),
  ]);
});

test.each([
  "0001abCD",
  "00 01 ab cd",
  "00:01:ab:cd",
  "0001 abcd",
  '"\\x00\\x01\\xab\\xcd"',
  "char p[] = {\n0x0, 0x1, /* .. */\n0xab, 0xcd };",
])("reads plain hex such as %s", (text) => expect(bytesOf(text)).toEqual([hex("0001abcd")]));

test("takes long lines of plain hex for a packet each", () => {
  expect(bytesOf(frames.map((frame) => frame.toString("hex")).join("\n"))).toEqual(frames);
});

test.each([
  ["0000  01 02\n0004  03\n", "Line 2"],
  ["0000  01 02 zz 04\n0004  03\n", "Line 2"],
  ["0010  01 02\n", "Line 1"],
  ["0102\n030\n", "Line 2"],
  ["0000  01 02\n*\nffffffff\n", "Line 3"],
  ["\n", "no bytes"],
])("refuses %j, naming the place", (text, place) => expect(() => importHexDump(text)).toThrow(place));

test.each([
  ["-e", "0x88b5"],
  ["-i", "253"],
  ["-u", "1000,2000"],
  ["-T", "1,2", "-4", "192.0.2.1,192.0.2.2"],
  ["-u", "1,2", "-6", "2001:db8::1,2001:db8::2"],
])("makes up the headers that text2pcap does for %s %s", (...flags) => {
  const dump = "0000  68 65 6c 6c 6f 20 74 68 65 72 65 2c 20 79 6f 75\n0010  21 21 21\n".repeat(2);
  expect(baleen(["import", ...flags, "-", path("ours")], { input: utf16(`\ufeff${dump}`) }).status).toBe(0);
  run("text2pcap", [...flags, path("dump", bytes(dump)), path("theirs")]);
  const fields = [
    "eth.type",
    "ip.addr",
    "ipv6.addr",
    "ip.proto",
    "ip.len",
    "udp.port",
    "udp.checksum",
    "tcp.port",
    "tcp.seq_raw",
    "tcp.payload",
  ];
  expect(tsharkFields(path("ours"), ...fields)).toEqual(tsharkFields(path("theirs"), ...fields));
  const checks = ["ip", "tcp"].flatMap((name) => ["-o", `${name}.check_checksum:TRUE`]);
  expect(
    run("tshark", [...checks, "-r", path("ours"), "-Y", "ip.checksum.status==0 || tcp.checksum.status==0"]),
  ).toHaveLength(0);
});
