import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect } from "vitest";
import { zeros } from "../support/bytes";
import { ethernet, pcap, udpFrame } from "../support/packets";
import { browserTest, eventually } from "./harness";

const test = browserTest();

/** More rows than fit in the tallest element that Chromium lays out. */
const FRAMES = 2_000_000;
const HEADER_SIZE = pcap([]).length;
const record = (frame) => pcap([frame]).subarray(HEADER_SIZE);
const filler = record(ethernet({ type: 0x88b5 }, "."));
const capture = Buffer.concat([
  pcap([]),
  Buffer.alloc(filler.length * (FRAMES - 1), filler),
  record(udpFrame({}, "last")),
]);

const folder = mkdtempSync(join(tmpdir(), "baleen-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, bytes: Uint8Array): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

test("every row of millions is reached by scroll bar, wheel and keys", async ({ app }) => {
  await app.open(saved("large.pcap", capture));
  expect(await app.displayed()).toBe(FRAMES);
  const top = async () => (await app.frames())[0];
  const scrollTo = (share: number) => app.grid.evaluate((grid, to) => grid.scrollTo(0, grid.scrollHeight * to), share);

  await scrollTo(0.5);
  await eventually(top).toBeGreaterThan(FRAMES * 0.499);
  const middle = await top();
  expect(middle).toBeLessThan(FRAMES * 0.501);
  await app.grid.hover();
  await app.page.mouse.wheel(0, 60);
  await eventually(top).toBe(middle + 3);

  await scrollTo(1);
  await app.select(FRAMES);
  await app.page.keyboard.press("Home");
  await eventually(top).toBe(1);
  await app.page.keyboard.press("End");
  await app.page.keyboard.press("ArrowUp");
  await app.showsPacket(FRAMES - 1);
});

test("a new filter takes the place of a running one, in a large gzipped capture", async ({ app }) => {
  await app.open(saved("large.pcap.gz", gzipSync(capture, { level: 1 })));
  await app.filterBar.fill('data.data matches "[.]"');
  await app.filterBar.press("Enter");
  await app.filter('frame contains "last"');
  expect(await app.frames()).toEqual([FRAMES]);
  await app.showsPacket(FRAMES);
});

test("the last byte of a huge frame can be reached", async ({ app }) => {
  await app.open(pcap([ethernet({ type: 0x88b5 }, zeros(250_000), 0xab)]));
  await app.bytes.press("End");
  await eventually(() => app.bytes.locator(".hex .cursor").allTextContents()).toEqual(["ab"]);
  expect(await app.bytes.locator(".line").count()).toBeLessThan(100);
});
