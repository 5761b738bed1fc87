import { expect } from "vitest";
import { type App, browserTest, eventually } from "./harness";

const test = browserTest();

async function work(app: App): Promise<number[]> {
  await app.filter("dns");
  const frames = await app.frames();
  await app.select(frames[1]);
  return frames;
}

async function expectWorkKept(app: App, frames: number[]): Promise<void> {
  await app.settled();
  await eventually(() => app.frames()).toEqual(frames);
  await eventually(() => app.row(frames[1]).getAttribute("aria-selected")).toBe("true");
  expect(await app.filterBar.inputValue()).toBe("dns");
}

test("reloading a download or a file keeps the filter and the selection, and the next capture the filter", async ({
  app,
}) => {
  await app.page.getByRole("button", { name: "Try the sample" }).click();
  await app.settled();
  const frames = await work(app);
  await app.menu("View", "Reload");
  await expectWorkKept(app, frames);

  await app.open();
  await app.page.getByRole("heading", { name: "capture.pcap" }).waitFor();
  await eventually(() => app.frames()).toEqual(frames);
  await app.select(frames[1]);
  await app.menu("View", "Reload");
  await expectWorkKept(app, frames);
});

test("says so when the engine's worker dies, and reopens the capture", async ({ app }) => {
  await app.open();
  const frames = await work(app);
  const [engine] = app.page.workers().filter((worker) => worker.url().includes("engine"));
  await engine.evaluate(() => void setTimeout(() => close()));
  expect(await app.page.getByRole("alert").innerText()).toMatch(/engine stopped.*opened again/);
  await expectWorkKept(app, frames);
});
