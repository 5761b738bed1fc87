// The app in Chromium. Times are taken in the page, from the user's event to the frame after the result.
/// <reference lib="dom" />
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { App, launchBrowser, serveApp } from "../browser/harness";
import { watchBrowserMemory } from "./measure";

/** Runs in the page. `arm(event, conditions)` times how long after the next such event each condition holds. */
const STOPWATCH = `
  const grid = () => document.querySelector("[role=grid][aria-label=Packets]");
  const cell = () => grid()?.querySelector("[role=gridcell]")?.textContent;
  const title = () => document.querySelector("[role=tree] [role=treeitem]")?.textContent;
  window.longestTask = 0;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) window.longestTask = Math.max(window.longestTask, duration);
  }).observe({ type: "longtask" });
  window.arm = (type, names) => {
    const before = { cell: cell(), title: title() };
    let wasBusy = false;
    const conditions = {
      rows: () => Boolean(cell()),
      settled: () => (wasBusy ||= grid()?.ariaBusy === "true") && grid().ariaBusy === "false",
      moved: () => cell() && cell() !== before.cell,
      selected: () => title() && title() !== before.title,
    };
    const started = new Promise((done) => addEventListener(type, () => done(performance.now()), { capture: true, once: true }));
    const reached = (name) => new Promise((done) => {
      const observer = new MutationObserver(() => {
        if (!conditions[name]()) return;
        observer.disconnect();
        requestAnimationFrame(() => done(performance.now()));
      });
      observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
    });
    window.times = Promise.all([started, ...names.map(reached)]).then(([start, ...ends]) => ends.map((end) => end - start));
  };
`;

/** Time for the page to start its workers, as it has while a person finds a file. */
const WARM_UP = 1500;

export async function openApp() {
  const [site, browser] = [await serveApp(), await launchBrowser()];
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  const requested = new Set<string>();
  context.on("request", (request) => requested.add(request.url().slice(site.url.length) || "index.html"));
  await context.addInitScript(STOPWATCH);
  const app = new App(await context.newPage());
  const { page } = app;
  page.setDefaultTimeout(600_000);
  await page.goto(site.url);
  await page.waitForTimeout(WARM_UP);
  const firstVisit = [...requested].filter((name) => /^[\w./-]+$/.test(name));
  await page.evaluate("longestTask = 0");
  const peakMemory = watchBrowserMemory();

  async function timed(event: string, conditions: string[], act: () => Promise<unknown>): Promise<number[]> {
    await page.evaluate(`arm(${JSON.stringify(event)}, ${JSON.stringify(conditions)})`);
    await act();
    return page.evaluate("times");
  }

  const scrollTo = (share: number) =>
    app.grid.evaluate((grid, share) => grid.scrollTo(0, share * grid.scrollHeight), share);

  return {
    app,
    firstVisitBytes: firstVisit.reduce((sum, name) => sum + gzipSync(readFileSync(join("dist/app", name))).length, 0),
    longestTask: (): Promise<number> => page.evaluate("longestTask"),

    async load(path: string) {
      const [firstRows, loaded] = await timed("change", ["rows", "settled"], () => app.choose(path));
      return { firstRows, loaded };
    },

    /** Chooses the file, and comes back as soon as it has rows. */
    async startLoading(path: string) {
      await timed("change", ["rows"], () => app.choose(path));
    },

    async filter(text: string) {
      await app.filterBar.fill(text);
      await page.waitForTimeout(300);
      const [milliseconds] = await timed("keydown", ["settled"], () => page.keyboard.press("Enter"));
      return { milliseconds, frames: await app.displayed() };
    },

    jump: async (share: number) => (await timed("scroll", ["moved"], () => scrollTo(share)))[0],
    select: async (row: number) =>
      (await timed("mousedown", ["selected"], () => page.mouse.click(600, 130 + 20 * row)))[0],

    async close() {
      const megabytes = peakMemory();
      await browser.close();
      site.close();
      return megabytes;
    },
  };
}
