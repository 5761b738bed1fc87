import { appendFileSync } from "node:fs";
import { expect } from "vitest";
import { browserTest, eventually } from "../browser/harness";
import { scratch, serve, start } from "../cli/support";
import { recordHttp2 } from "../dissectors/web/recording";
import { pcap } from "../support/packets";

const test = browserTest();
const path = scratch();
const HEADER_SIZE = 24;

/** Starts the capture, and only then writes the log and sends the packets. */
async function feed(child, log: string, started: () => Promise<unknown>) {
  const response = { headers: { "content-type": "application/json" }, body: '["krill"]' };
  const { frames, keyLog } = await recordHttp2(true, [{ response }]);
  const capture = pcap(frames);
  child.stdin.write(capture.subarray(0, HEADER_SIZE));
  await started();
  appendFileSync(log, keyLog);
  child.stdin.write(capture.subarray(HEADER_SIZE));
}

test("the command line follows a key log that does not exist when the capture starts", async () => {
  const log = path("command.log");
  const capture = start(["-i", "-", "-o", `tls.keylog_file:${log}`, "-Y", "json", "-Tfields", "-ejson.value.string"]);
  await feed(capture.child, log, () => capture.until("errors", /Capturing on/));
  capture.child.stdin.end();
  expect(await capture.ended).toBe(0);
  expect(capture.seen.out).toBe("krill\n");
});

test("the app decrypts with the key log that the helper follows", async ({ app }) => {
  const log = path("app.log");
  const helper = await serve(["-i", "-", "--key-log", log]);
  await app.page.goto(helper.url);
  await feed(helper.child, log, () => app.page.getByRole("region", { name: "Live capture" }).waitFor());
  await app.filter('json.value.string == "krill"');
  await eventually(() => app.displayed()).toBe(1);
});
