// Live capture on loopback, from the sender to the page, beside dumpcap writing a file. Needs capture privileges.
//   npx tsx test/bench/live.ts [--rates 100000,200000] [--seconds 30] [--backends cap,dumpcap,tcpdump]
import { type ChildProcess, fork, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { type Browser, launch, type Page } from "puppeteer-core";
import { BROWSER_FLAGS, chromiumPath } from "../browser/harness";

const LATENCY_SAMPLES = 15;
const DISPLAYED = `document.querySelector("[role=grid]").ariaRowCount - 1`;

const { values } = parseArgs({
  options: {
    rates: { type: "string", default: "100000" },
    seconds: { type: "string", default: "30" },
    backends: { type: "string", default: "cap,dumpcap,tcpdump" },
  },
});
const seconds = Number(values.seconds);

async function sender() {
  const child = fork(new URL("live-sender.mjs", import.meta.url), { execArgv: [] });
  const [port] = await once(child, "message");
  const send = async (rate: number) => (await once(child.send({ rate, seconds }) && child, "message"))[0];
  return { filter: `udp port ${port}`, send };
}

async function end(child: ChildProcess) {
  child.kill("SIGINT");
  await once(child, "close");
}

async function dumpcapAlone(rate: number) {
  const { filter, send } = await sender();
  const folder = mkdtempSync(join(tmpdir(), "baleen-bench-"));
  const dumpcap = spawn("dumpcap", ["-q", "-i", "lo", "-B", "64", "-f", filter, "-w", join(folder, "out")]);
  let errors = "";
  dumpcap.stderr.on("data", (text) => (errors += text));
  while (!errors.includes("File:") && dumpcap.exitCode === null) await sleep(50);
  const { sent, achieved } = await send(rate);
  await sleep(1000);
  await end(dumpcap);
  rmSync(folder, { recursive: true });
  return { achieved, sent, lost: sent - Number(/Packets captured: (\d+)/.exec(errors)?.[1]) };
}

async function withPage<Result>(
  browser: Browser,
  backend: string,
  filter: string,
  measure: (page: Page) => Promise<Result>,
) {
  const args = ["serve", "--port", "0", "--no-open", "-i", "lo", "--backend", backend, "-f", filter];
  const helper = spawn(process.execPath, ["dist/cli/baleen.js", ...args], { stdio: ["ignore", "pipe", "ignore"] });
  try {
    const url = `${(await once(helper.stdout, "data"))[0]}`.trim();
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(url);
    await page.waitForSelector("::-p-text(Capturing on lo)");
    // The first visit installs the app.
    await page.evaluate("navigator.serviceWorker.ready.then(() => undefined)");
    return await measure(page).finally(() => page.close({ runBeforeUnload: false }));
  } finally {
    await end(helper);
  }
}

async function throughput(browser: Browser, backend: string, rate: number) {
  const { filter, send } = await sender();
  return withPage(browser, backend, filter, async (page) => {
    await page.evaluate(`
      window.longestTask = 0;
      new PerformanceObserver((list) => {
        for (const { duration } of list.getEntries()) longestTask = Math.max(longestTask, duration);
      }).observe({ type: "longtask" });
    `);
    const { sent, achieved } = await send(rate);
    const sentAt = performance.now();
    await page.locator("button::-p-text(Stop)").click();
    await page.waitForSelector("::-p-text(Stopped)");
    await page.waitForSelector("[role=grid][aria-busy=false]");
    return {
      achieved,
      sent,
      lost: sent - Number(await page.evaluate(DISPLAYED)),
      "all shown after (ms)": Math.round(performance.now() - sentAt),
      "longest task over 50 ms": await page.evaluate("longestTask"),
    };
  });
}

/** From sending one packet until its row is in the page. */
async function latency(browser: Browser, backend: string) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  const delays: number[] = [];
  await withPage(browser, backend, `udp port ${port}`, async (page) => {
    await page.evaluate(`
      window.shownAt = [];
      new MutationObserver(() => {
        shownAt[document.querySelectorAll("[role=row]:has([role=gridcell])").length] ??= Date.now();
      }).observe(document.querySelector("[role=grid]"), { childList: true, subtree: true });
    `);
    for (let frame = 1; frame <= LATENCY_SAMPLES; frame++) {
      await sleep(300 + 17 * frame);
      const sentAt = Date.now();
      socket.send("probe", port, "127.0.0.1");
      await page.waitForFunction(`shownAt[${frame}]`);
      delays.push(Number(await page.evaluate(`shownAt[${frame}]`)) - sentAt);
    }
  });
  socket.close();
  delays.sort((one, other) => one - other);
  return { "median (ms)": delays[LATENCY_SAMPLES >> 1], "worst (ms)": delays.at(-1) };
}

const backends = values.backends.split(",");
// Playwright cannot leave the network unwatched, and is then sent a copy of all that the socket carries.
const browser = await launch({
  executablePath: chromiumPath(),
  args: [...BROWSER_FLAGS, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
  defaultViewport: { width: 1440, height: 900 },
  networkEnabled: false,
});
try {
  for (const rate of values.rates.split(",").map(Number)) {
    const rows: Record<string, object> = { "dumpcap to a file": await dumpcapAlone(rate) };
    for (const backend of backends) rows[`${backend} to the page`] = await throughput(browser, backend, rate);
    console.log(`${rate} packets a second for ${seconds} s`);
    console.table(rows);
  }
  const rows: Record<string, object> = {};
  for (const backend of backends) rows[backend] = await latency(browser, backend);
  console.log("From the wire to the page, one packet at a time");
  console.table(rows);
} finally {
  await browser.close();
}
