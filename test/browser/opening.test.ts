import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished } from "vitest";
import { pcap, udpFrame } from "../support/packets";
import { type App, browserTest, eventually, SAMPLE } from "./harness";

const test = browserTest();

function scratchFiles({ page }: App): Promise<number> {
  return page.evaluate(async () => {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("scratch-v1");
    return (await Array.fromAsync(folder.keys())).length;
  });
}

test("the sample opens with its first packet selected", async ({ app }) => {
  await app.page.getByRole("button", { name: "Try the sample" }).click();
  await app.settled();
  expect(await app.displayed()).toBe(100);
  expect((await app.column("Protocol")).slice(0, 3)).toEqual(["ARP", "ARP", "ICMP"]);
  await app.showsPacket(1);
});

test("a gzipped capture has random access, and leaves nothing in storage once closed", async ({ app }) => {
  await app.open(gzipSync(SAMPLE));
  await app.grid.press("End");
  await app.showsPacket(100);
  expect(await scratchFiles(app)).toBe(1);
  await app.menu("File", "Close");
  await eventually(() => scratchFiles(app)).toBe(0);
});

test("where storage is denied, a gzipped capture still opens and filters", async ({ app }) => {
  const deny = `
    const deny = () => { throw new DOMException("Denied", "SecurityError"); };
    StorageManager.prototype.getDirectory = IDBFactory.prototype.open = deny;
  `;
  await app.page.addInitScript(deny);
  await app.page.context().route("**/assets/engine-*.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `{${deny}}${await response.text()}` });
  });
  await app.reload();
  await app.open(gzipSync(SAMPLE));
  await app.filter('frame contains "anyone there"');
  expect(await app.frames()).toEqual([93, 94]);
  const elsewhere = await app.page.context().newPage();
  await elsewhere.goto(`${app.page.url()}icon.svg`);
  expect(await scratchFiles({ page: elsewhere } as App)).toBe(0);
});

test("a file that is no capture is refused with what it seems to be, and the open capture stays", async ({ app }) => {
  await app.open();
  await app.filter("arp");
  await app.choose(Buffer.from("%PDF-1.7\n1 0 obj\n<< /Type /Catalog >>\nendobj\n"), "report.pcap");
  expect(await app.page.getByRole("alert").innerText()).toMatch(/report\.pcap.*PDF/);
  await eventually(() => app.frames()).toEqual([1, 2]);
  await app.select(2);
});

test("an empty file is refused on the start page", async ({ app }) => {
  await app.choose(new Uint8Array(0));
  expect(await app.page.getByRole("alert").innerText()).toMatch(/empty/);
  await app.page.getByRole("button", { name: "Try the sample" }).waitFor();
});

test("a file cut short shows every whole frame and says where it ends", async ({ app }) => {
  await app.open(SAMPLE.subarray(0, -20));
  expect(await app.displayed()).toBe(99);
  expect(await app.page.getByRole("alert").innerText()).toMatch(/cut short.*\d/);
  await app.page.getByText("Partly loaded").waitFor();
});

test("a gzip stream cut short keeps the frames before the cut", async ({ app }) => {
  await app.open(gzipSync(SAMPLE).subarray(0, -1000));
  expect(await app.displayed()).toBeGreaterThan(50);
  expect(await app.page.getByRole("alert").innerText()).toMatch(/cut short/);
});

test("a file that is deleted while open is named as the cause", async ({ app }) => {
  const folder = mkdtempSync(join(tmpdir(), "baleen-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "gone.pcapng");
  writeFileSync(path, Buffer.concat(Array(400).fill(SAMPLE)));
  await app.open(path);
  rmSync(path);
  await app.filter('frame contains "anyone there"');
  expect(await app.page.getByRole("alert").innerText()).toMatch(/changed, moved or deleted/);
});

test("rows appear while a capture loads, a filter follows it, and cancelling keeps what is there", async ({
  app,
  site,
}) => {
  let send: (bytes: Uint8Array) => unknown = () => undefined;
  site.routes["api/file"] = (_, response) => {
    response.writeHead(200, { "Content-Length": 100 * SAMPLE.length });
    send = (bytes) => response.write(bytes);
    send(SAMPLE);
  };
  await app.page.goto(`${site.url}#token=secret&file=slow.pcapng`);
  await eventually(() => app.displayed()).toBe(100);
  await app.select(3);
  await app.filterBar.fill("arp");
  await app.filterBar.press("Enter");
  await eventually(() => app.frames()).toEqual([1, 2]);
  send(SAMPLE);
  await eventually(() => app.frames()).toEqual([1, 2, 101, 102]);
  expect(await app.grid.getAttribute("aria-busy")).toBe("true");

  await app.page.getByRole("button", { name: "Cancel loading" }).click();
  await app.settled();
  expect(await app.frames()).toEqual([1, 2, 101, 102]);
  await app.page.getByText("Partly loaded").waitFor();
});

test("a helper that refuses its file is reported", async ({ app, site }) => {
  site.routes["api/file"] = (_, response) => response.writeHead(401).end();
  await app.page.goto(`${site.url}#token=stale&file=a.pcap`);
  expect(await app.page.getByRole("alert").innerText()).toMatch(/a\.pcap.*401/);
});

test("a malformed packet is marked, and the next one is read", async ({ app }) => {
  const whole = udpFrame({}, "hello");
  await app.open(pcap([whole, whole.subarray(0, 20), whole]));
  expect((await app.column("Info")).map((info) => /malformed/i.test(info))).toEqual([false, true, false]);
  await app.select(2);
  expect(await app.tree.locator("[data-severity=error]").count()).toBeGreaterThan(0);
});
