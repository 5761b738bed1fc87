// The main job in Firefox, which Playwright cannot drive as distributions ship it.
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { expect, test } from "vitest";
import { eventually, SAMPLE, serveApp } from "./harness";

const folders = (process.env.PATH ?? "").split(delimiter);
const executablePath = ["firefox-esr", "firefox"]
  .flatMap((name) => folders.map((folder) => join(folder, name)))
  .find(existsSync);

test("Firefox opens a gzipped capture, filters it, and highlights a field's bytes", async () => {
  const path = join(mkdtempSync(join(tmpdir(), "baleen-firefox-")), "sample.pcapng.gz");
  writeFileSync(path, gzipSync(SAMPLE));
  const site = await serveApp();
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    defaultViewport: { width: 1440, height: 900 },
  });
  try {
    const page = await browser.newPage();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    const texts = (selector: string) =>
      page.$$eval(selector, (elements) => elements.map((element) => element.textContent.trim()));
    await page.goto(site.url);
    await page.waitForSelector(".drop-zone");
    await (await page.$("input[type=file]")).uploadFile(path);
    await page.waitForSelector("[role=grid][aria-busy=false] [role=gridcell]");

    await page.type("[role=combobox]", 'dns.qry.name contains "example" && udp.dstport == 53\n');
    await eventually(async () => new Set(await texts("[role=row] [role=gridcell]:nth-child(5)"))).toEqual(
      new Set(["DNS"]),
    );
    await page.click("[role=gridcell]");
    await (await page.waitForSelector("[role=treeitem]::-p-text(User Datagram)")).click();
    await eventually(async () => (await texts(".hex .selected")).join(" ")).toMatch(/^\w\w \w\w 00 35( \w\w){4}$/);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/firefox.png` });
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
    site.close();
  }
});
