import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { recordHttp2 } from "../dissectors/web/recording";
import { get, ok } from "../dissectors/web/support";
import { connection, pcap } from "../support/packets";
import { browserTest, eventually } from "./harness";

const test = browserTest();
const MARKUP = '<img src="http://192.0.2.9/x" onerror="document.title=1"><script>document.title=1</script>';

async function secretTalk() {
  const response = { headers: { "content-type": "application/json" }, body: '{"word":"plankton"}' };
  const { frames, keyLog } = await recordHttp2(true, [{ headers: { ":path": "/word" }, response }]);
  return { capture: pcap(frames), keys: Buffer.from(keyLog) };
}

test("reads a decrypted HTTP/2 JSON body once the key log is dropped", async ({ app }) => {
  const { capture, keys } = await secretTalk();
  await app.drop({ "talk.pcap": capture });
  await app.settled();
  await app.filter('json.value.string == "plankton"');
  await eventually(() => app.displayed()).toBe(0);
  await app.drop({ "keys.log": keys });
  await eventually(() => app.displayed()).toBe(1);
  await eventually(() => app.frames()).toHaveLength(1);
  await app.select((await app.frames())[0]);
  await app.menu("Analyze", "Follow", "HTTP/2 stream");
  await eventually(() => app.page.getByRole("log").innerText()).toMatch(/:path: \/word.*\{"word":"plankton"\}/s);
});

test("keeps keys over a reload only when asked to", async ({ app }) => {
  const { capture, keys } = await secretTalk();
  async function decrypted(files): Promise<number> {
    await app.reload();
    await app.drop({ ...files, "talk.pcap": capture });
    await app.settled();
    await app.filter("json");
    return app.displayed();
  }
  expect(await decrypted({ "keys.log": keys })).toBe(1);
  expect(await decrypted({})).toBe(0);
  await app.drop({ "keys.log": keys });
  await eventually(() => app.displayed()).toBe(1);
  await app.menu("Tools", "TLS keys", "Keep keys in this browser");
  await eventually(() => decrypted({})).toBe(1);
});

test("follows a long stream a few pages at a time, searches it, and goes to a packet", async ({ app }) => {
  const tcp = connection({ port: 7000 });
  const filler = "a line of the reply\n".repeat(100_000);
  const frames = [tcp.open(), tcp.client(MARKUP), tcp.server(filler), tcp.client("needle")].flat();
  await app.open(pcap(frames));
  await app.select(1);
  await app.menu("Analyze", "Follow", "TCP stream");
  const log = app.page.getByRole("log");
  await eventually(() => log.innerText()).toContain(MARKUP);
  expect((await log.innerText()).length).toBeLessThan(filler.length / 4);
  expect(await app.accessibilityFaults("bl-follow")).toEqual([]);
  await app.page.getByRole("searchbox", { name: "Find in the stream" }).fill("needle");
  await app.page.keyboard.press("Enter");
  await log.locator("mark").click();
  await app.showsPacket(frames.length);
  const saved = await app.downloaded(() => app.button("Save…").click());
  expect(readFileSync(saved, "utf8")).toBe(`${MARKUP}${filler}needle`);
});

test("previews an image, shows captured HTML as text, and saves an object", async ({ app }) => {
  const tcp = connection({ port: 80 });
  const exchange = (name, body, type) => [tcp.client(get(name)), tcp.server(ok(body, `Content-Type: ${type}`))].flat();
  const icon = readFileSync("public/icon-192.png");
  await app.open(
    pcap([tcp.open(), exchange("/page.html", MARKUP, "text/html"), exchange("/icon.png", icon, "image/png")]),
  );
  await app.menu("File", "Export objects", "HTTP");
  const preview = app.page.getByRole("region", { name: "Preview" });
  await app.page.getByRole("gridcell", { name: "page.html", exact: true }).click();
  await eventually(() => preview.innerText()).toContain(MARKUP);
  await app.page.getByRole("gridcell", { name: "icon.png", exact: true }).click();
  await preview.getByRole("img", { name: "Image of 192 by 192 pixels" }).waitFor();
  expect(await app.accessibilityFaults("bl-objects")).toEqual([]);
  expect(readFileSync(await app.downloaded(() => app.button("Save…").click()))).toEqual(icon);
  expect(readFileSync(await app.downloaded(() => app.button("Save all…").click())).includes("page.html")).toBe(true);
});
