import { execFileSync } from "node:child_process";
import { createReadStream, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import foo from "../../dissectors/plugins/foo.js";
import { openCapture } from "../../dist/library/node.js";
import { ip, u16 } from "../support/bytes";
import { FIRST_SECOND, pcap, udpFrame } from "../support/packets";

const SAMPLE = "public/sample.pcapng";
const fooFrame = (number: number) => udpFrame({ port: 1234 }, 3, 0, u16(number), ip("203.0.113.7"));
const firstCodeIn = (page: string) => /```js\n(.*?)```/s.exec(readFileSync(page, "utf8"))[1];

async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

describe("the library", () => {
  it("opens a path, bytes, a Blob and a stream alike", async () => {
    const bytes = readFileSync(SAMPLE);
    const counts = [];
    for (const input of [
      SAMPLE,
      bytes,
      new Blob([gzipSync(bytes)]),
      createReadStream(SAMPLE),
      new Blob([bytes]).stream(),
    ]) {
      const capture = await openCapture(input);
      counts.push(capture.frameCount);
      capture.close();
    }
    expect(counts[0]).toBeGreaterThan(50);
    expect(new Set(counts).size).toBe(1);
  });

  it("iterates over every match with typed values, a plugin's among them", async () => {
    const capture = await openCapture(pcap([Array.from({ length: 20_000 }, (_, index) => fooFrame(index))]), {
      plugins: [foo],
    });
    const packets = await all(
      capture.packets({ filter: "foo.seqn % 2 == 1", fields: ["foo.seqn", "ip.addr", "udp.payload"] }),
    );
    expect(packets.map(({ fields }) => fields["foo.seqn"][0])).toEqual(
      Array.from({ length: 10_000 }, (_, index) => 2 * index + 1),
    );
    expect(packets[0]).toEqual({
      number: 2,
      time: BigInt(FIRST_SECOND) * 10n ** 9n + 10n ** 6n,
      length: 50,
      fields: {
        "foo.seqn": [1],
        "ip.addr": ["192.0.2.1", "198.51.100.2"],
        "udp.payload": [Uint8Array.of(3, 0, 0, 1, 203, 0, 113, 7)],
      },
    });
  });

  it("names what is wrong", async () => {
    await expect(openCapture(Buffer.from("hello"))).rejects.toMatchObject({ name: "CaptureFileError" });
    await expect(openCapture(SAMPLE, { preferences: { nope: "1" } })).rejects.toMatchObject({ name: "SettingError" });
    const cut = await openCapture(pcap([fooFrame(1), fooFrame(2)]).subarray(0, -3));
    expect([cut.frameCount, cut.problem]).toEqual([1, expect.stringContaining("cut short")]);
    await expect(all(cut.packets({ fields: ["ip.scr"] }))).rejects.toMatchObject({ name: "FilterError" });
    cut.close();
    expect(() => cut.details(1)).toThrow("closed");
  });
});

describe("the documented code", () => {
  it("of the library runs", () => {
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", firstCodeIn("docs/library.md")], {
      encoding: "utf8",
    });
    expect(output).toMatch(/^\d+ \S+\n.*Ethernet II.*\nCount \d+\n/s);
  });

  it("of the first plugin dissects", async () => {
    const { default: plugin } = await import(
      `data:text/javascript,${encodeURIComponent(firstCodeIn("docs/plugins.md"))}`
    );
    const capture = await openCapture(pcap([fooFrame(7)]), { plugins: [plugin] });
    expect(
      capture
        .details(1)
        .tree.at(-1)
        .children.map(({ label }) => label),
    ).toContain("Sequence number: 7");
  });
});
