import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_DECOMPRESSED_BYTES } from "../../../asm/abi/limits";
import { bytes, u24le, u32le, zeros } from "../../support/bytes";
import { dissect } from "../../support/engine";
import { connection, snapped, udpFrame } from "../../support/packets";
import { dissectChecked, get, lines, ok, served, sourcesIn, valuesIn } from "./support";

/** A Zstandard frame of blocks that each repeat one byte (RFC 8878, section 3.1.1.2). */
function zstdRuns(byte: string, length: number, blocks = 1) {
  const block = (index: number) => [u24le((length << 3) | 2 | Number(index === blocks - 1)), byte];
  return bytes(
    u32le(0xfd2fb528),
    0,
    0x38,
    Array.from({ length: blocks }, (_, index) => block(index)),
  );
}

describe("HTTP/1", () => {
  it("reads a request that is cut anywhere", async () => {
    const request = lines(
      "GET /a?x=1&y=2 HTTP/1.1",
      "host:  example.org ",
      "Cookie: a=1; b=2",
      "Authorization: Basic dTpw",
    );
    for (const size of [1, 7, 1000]) {
      const tcp = connection({ port: 80 });
      expect((await dissectChecked([tcp.open(), tcp.client(request, size)])).at(-1).fields).toMatchObject({
        "http.request.full_uri": "http://example.org/a?x=1&y=2",
        "http.request.uri.query.parameter": "x=1,y=2",
        "http.cookie_pair": "a=1,b=2",
        "http.authbasic": "u:p",
      });
    }
  });

  it.each([
    ["OPTIONS", "OPTIONS"],
    ["CCM_POST /HTTP/1.1", "CCM_POST"],
    ["QUERY / HTTP/1.1", "QUERY"],
    ["GET/ HTTP/1.1", undefined],
  ])("finds the method in the odd first line %s", async (line, method) => {
    const [frame] = await dissectChecked([connection({ port: 80 }).client(lines(line, "Host: example.org"))]);
    expect(frame.fields["http.request.method"]).toBe(method);
  });

  it("pairs pipelined requests in order, past interim responses and HEAD", async () => {
    const tcp = connection({ port: 80 });
    const frames = await dissectChecked([
      tcp.client(lines("HEAD /1 HTTP/1.1", "Host: h")),
      tcp.client(get("/2")),
      tcp.server(lines("HTTP/1.1 200 OK", "Content-Length: 500")),
      tcp.server(lines("HTTP/1.1 103 Early Hints")),
      tcp.server(ok("two")),
    ]);
    expect(valuesIn(frames, "http.response_in")).toEqual(["3", "5"]);
    expect(valuesIn(frames, "http.request_in")).toEqual(["1", "2", "2"]);
  });

  it("does not give a response to a request whose own was lost", async () => {
    const tcp = connection({ port: 80 });
    const start = [tcp.open(), tcp.client(get("/1")), tcp.server(ok("1")), tcp.client(get("/2"))];
    tcp.server(ok("2"));
    const frames = await dissect([...start, tcp.client(get("/3")), tcp.server(ok("3"))]);
    expect(frames.at(-1).fields["http.response_for.uri"]).toBe("http://example.org/3");
  });

  it("joins chunks, and ends a body without a length where the server closes", async () => {
    const tcp = connection({ port: 80 });
    const chunked = [
      lines("HTTP/1.1 200 OK", "Transfer-Encoding: chunked"),
      "3;x=y\r\nabc\r\n2\r\nde\r\n0\r\nA: b\r\n\r\n",
    ];
    const frames = await dissectChecked([
      tcp.open(),
      tcp.server([chunked, lines("HTTP/1.0 200 OK"), "to the end"], 9),
      tcp.close(1),
    ]);
    expect(valuesIn(frames, "http.file_data")).toEqual(["abcde", "to the end"]);
  });

  it("dissects what a CONNECT tunnel carries", async () => {
    const tcp = connection({ port: 3128 });
    const opening = [tcp.client(lines("CONNECT example.org:80 HTTP/1.1")), tcp.server(lines("HTTP/1.1 200 OK"))];
    const frames = await dissectChecked([...opening, tcp.client(get("/inner"), 20), tcp.server(ok("inside"), 20)]);
    expect(frames.at(-1).fields).toMatchObject({
      "http.proxy_connect_host": "example.org",
      "http.response_for.uri": "http://example.org/inner",
      "http.file_data": "inside",
    });
  });

  it("reads SSDP", async () => {
    const [search] = await dissect([
      udpFrame({ port: 1900 }, lines("M-SEARCH * HTTP/1.1", "HOST: 239.255.255.250:1900")),
    ]);
    expect([search.protocol, search.fields["http.host"]]).toEqual(["SSDP", "239.255.255.250:1900"]);
  });

  it("shows what there is of a snapped message, and reports a line that is no header", async () => {
    const tcp = connection({ port: 80 });
    const [bad, short] = await dissect([
      tcp.client(lines("GET / HTTP/1.1", "no colon")),
      snapped(tcp.client(get("/cut"))[0], 75),
    ]);
    expect([bad.has("http.bad_header_name"), short.fields["http.request.uri"]]).toEqual([true, "/cut"]);
  });
});

describe("content codings", () => {
  const text = "a".repeat(3000);

  it.each([
    ["gzip", bytes(gzipSync(text.slice(0, 1000)), gzipSync(text.slice(1000)))],
    ["deflate", deflateSync(text)],
    ["deflate", deflateRawSync(text)],
    ["br", brotliCompressSync(text)],
    ["zstd", zstdRuns("a", 3000)],
    ["gzip, br", brotliCompressSync(gzipSync(text))],
  ])("undoes %s", async (coding, body) => {
    expect((await served(body, `Content-Encoding: ${coding}`)).fields["http.file_data"]).toBe(text);
  });

  it("inflates whatever zlib deflates", async () => {
    const pieces = fc.array(
      fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: "max" }), fc.integer({ min: 1, max: 40 })),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(pieces, fc.nat(9), fc.nat(4), async (runs, level, strategy) => {
      const original = bytes(runs.map(([piece, times]) => Array(times).fill(piece)));
      const frame = await served(gzipSync(original, { level, strategy }), "Content-Encoding: gzip");
      expect(sourcesIn([frame], "Decompressed")[0].equals(original)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it.each([
    ["gzip", () => gzipSync(zeros(MAX_DECOMPRESSED_BYTES + 1))],
    [
      "br",
      () => brotliCompressSync(zeros(MAX_DECOMPRESSED_BYTES + 1), { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
    ],
    ["zstd", () => zstdRuns("a", 1 << 17, 600)],
  ])("stops %s at the limit", async (coding, compress) => {
    expect((await served(compress(), `Content-Encoding: ${coding}`)).fields["_ws.expert.message"]).toContain(
      "at most 64 MiB",
    );
  });

  it.each(["gzip", "br", "zstd", "unheard-of"])("reports %s that it cannot undo", async (coding) => {
    const frame = await served(gzipSync(text).subarray(0, 20), `Content-Encoding: ${coding}`);
    expect([frame.has("http.decompression_failed"), frame.has("http.file_data")]).toEqual([true, false]);
  });
});
