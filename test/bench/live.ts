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
import type { Browser } from "playwright-core";
import { App, launchBrowser } from "../browser/harness";

const LATENCY_SAMPLES = 15;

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
  measure: (app: App) => Promise<Result>,
) {
  const args = ["serve", "--port", "0", "--no-open", "-i", "lo", "--backend", backend, "-f", filter];
  const helper = spawn(process.execPath, ["dist/cli/baleen.js", ...args], { stdio: ["ignore", "pipe", "ignore"] });
  try {
    const app = await App.visit(browser, `${(await once(helper.stdout, "data"))[0]}`.trim(), {
      serviceWorkers: "block",
    });
    app.page.setDefaultTimeout(120_000);
    await app.page.getByText("Capturing on lo").waitFor();
    return await measure(app).finally(() => app.page.context().close());
  } finally {
    await end(helper);
  }
}

async function throughput(browser: Browser, backend: string, rate: number) {
  const { filter, send } = await sender();
  return withPage(browser, backend, filter, async (app) => {
    await app.page.evaluate(`
      window.longestTask = 0;
      new PerformanceObserver((list) => {
        for (const { duration } of list.getEntries()) longestTask = Math.max(longestTask, duration);
      }).observe({ type: "longtask" });
    `);
    const { sent, achieved } = await send(rate);
    const sentAt = performance.now();
    await app.page.getByRole("button", { name: "Stop", exact: true }).click();
    await app.page.getByText("Stopped", { exact: true }).waitFor();
    return {
      achieved,
      sent,
      lost: sent - (await app.displayed()),
      "all shown after (ms)": Math.round(performance.now() - sentAt),
      "longest task over 50 ms": await app.page.evaluate("longestTask"),
    };
  });
}

/** From sending one packet until its row is in the page. */
async function latency(browser: Browser, backend: string) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  const delays: number[] = [];
  await withPage(browser, backend, `udp port ${port}`, async (app) => {
    await app.page.evaluate(`
      window.shownAt = [];
      new MutationObserver(() => {
        shownAt[document.querySelectorAll("[role=row]:has([role=gridcell])").length] ??= Date.now();
      }).observe(document.querySelector("[role=grid]"), { childList: true, subtree: true });
    `);
    for (let frame = 1; frame <= LATENCY_SAMPLES; frame++) {
      await sleep(300 + 17 * frame);
      const sentAt = Date.now();
      socket.send("probe", port, "127.0.0.1");
      await app.row(frame).waitFor();
      delays.push(Number(await app.page.evaluate(`shownAt[${frame}]`)) - sentAt);
    }
  });
  socket.close();
  delays.sort((one, other) => one - other);
  return { "median (ms)": delays[LATENCY_SAMPLES >> 1], "worst (ms)": delays.at(-1) };
}

const backends = values.backends.split(",");
const browser = await launchBrowser();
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
