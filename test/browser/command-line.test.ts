import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { browserTest } from "./harness";

const test = browserTest();

test("the page that the command serves opens on the file that it names", async ({ app }) => {
  const helper = spawn(process.execPath, [
    "dist/cli/baleen.js",
    "serve",
    "--port",
    "0",
    "--no-open",
    "public/sample.pcapng",
  ]);
  onTestFinished(() => void helper.kill());
  const [output] = await once(helper.stdout, "data");
  await app.page.goto(/http:\S+/.exec(String(output))[0]);
  await app.settled();
  expect(await app.displayed()).toBe(100);
  expect(await app.page.title()).toContain("sample.pcapng");
});
