import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openCapture } from "../../dist/library/node.js";
import { baleen, run, scratch } from "../cli/support";
import { recordHttp2 } from "../dissectors/web/recording";
import { get, lines, ok } from "../dissectors/web/support";
import { bytes } from "../support/bytes";
import { connection, pcap, udpFrame } from "../support/packets";

const path = scratch();

function followed(frames, request: string, ...more: string[]) {
  const args = ["-r", path("capture.pcap", pcap(frames)), "-q", "-z", `follow,${request}`, ...more];
  return { ...baleen(args), theirs: () => run("tshark", args).toString() };
}

describe("following a stream", () => {
  const tcp = connection({ port: 7000 });
  const talk = [tcp.open(), tcp.client("hello\r\n"), tcp.server("a reply of more than sixteen bytes\x00\x1b[2J", 20)];

  it.each(["tcp,ascii,0", "tcp,hex,0", "tcp,raw,0"])("prints %s as tshark does", (request) => {
    const { out, theirs } = followed(talk, request);
    expect(out).toBe(theirs());
  });

  it("prints UDP as tshark does", () => {
    const frames = [udpFrame({}, "ping"), udpFrame({ port: 9 }, "other"), udpFrame({ reply: true }, "pong")];
    const { out, theirs } = followed(frames, "udp,ascii,0");
    expect(out).toBe(theirs());
  });

  it("finds a stream by its ends", () => {
    expect(followed(talk, "tcp,ascii,198.51.100.2:7000,192.0.2.1:40000").out).toContain("hello");
  });

  it("puts segments in order, each once, across a wrap of the sequence, and marks a gap", async () => {
    const tcp = connection({ port: 7000, clientSequence: 2 ** 32 - 4 });
    const opening = tcp.open();
    const [a, b, c, , e] = tcp.client("aabbccddee", 2);
    const capture = await openCapture(pcap([opening, a, c, b, b, e]));
    const pieces = [];
    for await (const piece of capture.follow("tcp", 0)) pieces.push(piece);
    expect(pieces.map(({ bytes, missing }) => missing || Buffer.from(bytes).toString())).toEqual([
      "aa",
      "bb",
      "cc",
      2,
      "ee",
    ]);
  });

  it("shows HTTP's bodies decoded", () => {
    const tcp = connection({ port: 80 });
    const frames = [
      tcp.open(),
      tcp.client(get("/a")),
      tcp.server(ok(gzipSync("plain words"), "Content-Encoding: gzip"), 30),
    ];
    expect(followed(frames, "http,ascii,0").out).toMatch(/GET \/a HTTP.*Content-Encoding: gzip.*\nplain words\n/s);
  });

  it("shows WebSocket's messages unmasked", () => {
    const tcp = connection({ port: 80 });
    const upgrade = ["Connection: Upgrade", "Upgrade: websocket"];
    const frames = [
      tcp.open(),
      tcp.client(lines("GET / HTTP/1.1", "Host: example.org", ...upgrade)),
      tcp.server(lines("HTTP/1.1 101 Switching Protocols", ...upgrade)),
      tcp.client(bytes(0x81, 0x82, 0x20, 0x20, 0, 0, "HI")),
    ];
    expect(followed(frames, "websocket,ascii,0").out).toContain("\n2\nhi\n");
  });

  it("shows decrypted TLS as tshark does, and one HTTP/2 stream of several", async () => {
    const { frames, keyLog } = await recordHttp2(true, [
      { headers: { ":path": "/a" }, response: { body: "first" } },
      {
        headers: { ":path": "/b" },
        response: { headers: { "content-encoding": "br" }, body: brotliCompressSync("second") },
      },
    ]);
    const keys = ["-o", `tls.keylog_file:${path("keys.log", keyLog)}`];
    const tls = followed(frames, "tls,raw,0", ...keys);
    const data = (text: string) => text.match(/^\t?[\da-f]+$/gm)?.map((line) => line.trim());
    expect(data(tls.out)).toEqual(data(tls.theirs()));
    const { out } = followed(frames, "http2,ascii,0,3", ...keys);
    expect(out).toMatch(/:path: \/b\n.*:status: 200\n.*\nsecond\n/s);
    expect(out).not.toContain("first");
  });

  it.each([
    ["smoke,ascii,0", "no stream of the kind"],
    ["http2,ascii,0", "number of the HTTP/2 stream"],
    ["tcp,0", "follow,PROTOCOL"],
  ])("refuses %s", (request, cause) => {
    expect(followed(talk, request)).toMatchObject({ status: 1, errors: expect.stringContaining(cause) });
  });
});
