import { expect, test } from "vitest";
import { TLS_KEY_LOG } from "../../asm/host/files/frames";
import { mergeCaptures } from "../../asm/host/files/merge";
import { checkSave, saveCapture } from "../../asm/host/files/save";
import { framesOf, scratch, tsharkFields } from "../cli/support";
import { bytes, ip } from "../support/bytes";
import { pcap, udpFrame } from "../support/packets";
import { collect, inChunks, pcapngBlocks, readAll } from "./support";

const path = scratch();
const frame = udpFrame({}, "abc");
const source = (file: Buffer) => ({ chunks: () => inChunks(file, 50) });
const saved = async (file: Buffer, options) =>
  (await collect(saveCapture(source(file), { format: "pcapng", ...options }))).data;

function rich(bigEndian: boolean) {
  const b = pcapngBlocks(bigEndian);
  return bytes(
    b.section(b.option(1, "about")),
    b.secrets("old keys"),
    b.interface({}, b.option(2, "first"), b.option(9, 9), b.option(14, b.word64(1000))),
    b.interface({ linkType: 101 }, b.option(2, "second")),
    b.packet({ ticks: 1_700_000_000_123_456_789n }, frame, b.option(1, "note"), b.option(2, b.word32(1))),
    b.packet({ id: 1, ticks: 1_700_000_000_000_001n }, frame.subarray(14), b.option(4, b.word64(9))),
    b.packet({ ticks: 2n ** 32n }, frame),
    b.names(ip("192.0.2.1"), "host.example"),
    b.statistics(3),
  );
}

const DETAILS = ["frame.interface_name", "frame.comment", "frame.packet_flags", "frame.drop_count", "ip.src"];

test.each([false, true])("keeps times, interfaces, comments and options (big-endian: %s)", async (bigEndian) => {
  const copy = await saved(rich(bigEndian), {});
  expect(framesOf(path("copy", copy), ...DETAILS)).toEqual(framesOf(path("rich", rich(bigEndian)), ...DETAILS));
  expect(readAll(copy).metadata).toMatchObject({
    comments: ["about"],
    names: [{ name: "host.example" }],
    interfaces: [{ statistics: { dropped: 3 } }, {}],
  });
});

test("turns options round when it merges files of both byte orders", async () => {
  const inputs = [false, true].map((bigEndian) => ({ name: "", chunks: inChunks(rich(bigEndian), 64) }));
  const { data } = await collect(mergeCaptures(inputs, { append: true }));
  const once = framesOf(path("rich", rich(false)), ...DETAILS);
  expect(framesOf(path("merged", data), ...DETAILS)).toEqual([...once, ...once]);
});

test("saves the chosen frames with edited comments", async () => {
  const comments = new Map([
    [1, []],
    [3, ["one", "two"]],
  ]);
  const copy = await saved(rich(true), { frames: [1, 3], comments, captureComments: ["new"] });
  expect(tsharkFields(path("edited", copy), "frame.comment", "frame.packet_flags")).toEqual([
    "\t0x00000001",
    "one,two\t",
  ]);
  expect(readAll(copy).metadata.comments).toEqual(["new"]);
});

test("embeds and strips secrets", async () => {
  const secretsOf = async (options) =>
    readAll(await saved(rich(false), options)).secrets.map((each) => `${bytes(each.bytes)}`);
  const embedSecrets = [{ type: TLS_KEY_LOG, bytes: bytes("new keys") }];
  expect(await secretsOf({ embedSecrets })).toEqual(["new keys", "old keys"]);
  expect(await secretsOf({ stripSecrets: true })).toEqual([]);
});

test("saves a pcap as the same bytes, and a damaged one up to its last frame", async () => {
  const file = pcap([frame, frame]);
  expect(await saved(file, { format: "pcap" })).toEqual(file);
  expect(await saved(bytes(file, Buffer.alloc(30, 0xff)), { format: "pcap", lastFrame: 2 })).toEqual(file);
});

test("says beforehand what pcap cannot hold", async () => {
  expect(await checkSave(source(pcap([frame])), { format: "pcap" })).toEqual({ losses: [] });
  expect((await checkSave(source(rich(false)), { format: "pcap" })).refusal).toContain("one link type");
  const { refusal, losses } = await checkSave(source(rich(false)), { format: "pcap", frames: [1, 3] });
  expect(refusal).toBeUndefined();
  expect(losses).toEqual(
    expect.arrayContaining(["packet comments", "decryption secrets", "the nanoseconds of timestamps"]),
  );
});
