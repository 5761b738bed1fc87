import { once } from "node:events";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { connect, eventually } from "../live/support";
import { pcap, udpFrame } from "../support/packets";
import { baleen, scratch, serve, start } from "./support";

const path = scratch();
const contents = pcap(Array(3000).fill(udpFrame({}, "x".repeat(1000))));
const file = path("a b&c.pcap", contents);

/** The status of a request whose path and headers are sent exactly as given. */
async function statusOf(port: number, target: string, headers = {}, method = "GET") {
  const [response] = await once(request({ host: "127.0.0.1", port, path: target, headers, method }).end(), "response");
  response.resume();
  return response.statusCode;
}

test("baleen FILE opens the browser on the file, which the token fetches", async () => {
  const browser = path(
    "browser",
    `#!/bin/sh\nprintf %s "$1" > "${path("partial")}"; mv "${path("partial")}" "${path("opened")}"`,
  );
  chmodSync(browser, 0o755);
  start([file, "--port", "0"], { env: { BROWSER: browser } });
  await eventually(() => existsSync(path("opened"))).toBe(true);
  const url = new URL(readFileSync(path("opened"), "utf8"));
  const fragment = new URLSearchParams(url.hash.slice(1));
  expect(fragment.get("file")).toBe("a b&c.pcap");
  const response = await fetch(new URL("api/file", url), {
    headers: { Authorization: `Bearer ${fragment.get("token")}` },
  });
  expect(contents.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
  expect(await (await fetch(url)).text()).toContain("<title>Baleen");
});

test("says when the port is taken or the file is missing", async () => {
  const { port } = await serve();
  expect(baleen(["serve", "--no-open", "--port", `${port}`])).toMatchObject({
    status: 1,
    errors: expect.stringContaining("in use"),
  });
  expect(baleen([path("absent")])).toMatchObject({ status: 2, errors: expect.stringContaining("doesn't exist") });
});

describe("guards", () => {
  test.runIf(process.platform === "linux")("it listens on loopback only", async () => {
    const port = (await serve()).port.toString(16).toUpperCase().padStart(4, "0");
    const listening = readFileSync("/proc/net/tcp", "utf8").match(new RegExp(`\\w+(?=:${port} \\S+ 0A)`, "g"));
    expect(listening).toEqual(["0100007F"]);
  });

  test("the file needs this run's token and no foreign origin", async () => {
    const [{ port, token }, other] = [await serve([file]), await serve()];
    const authorization = `Bearer ${token}`;
    expect(await statusOf(port, "/api/file")).toBe(401);
    expect(await statusOf(port, "/api/file", { authorization: `Bearer ${other.token}` })).toBe(401);
    expect(await statusOf(port, "/api/file", { authorization, origin: other.origin })).toBe(403);
    expect(await statusOf(port, "/api/file", { authorization }, "PUT")).toBe(405);
    expect(await statusOf(other.port, "/api/file", { authorization: `Bearer ${other.token}` })).toBe(404);
  });

  test("a foreign Host is refused", async () => {
    const { port, token } = await serve([file]);
    for (const target of ["/", "/api/file"]) {
      expect(await statusOf(port, target, { host: `other.invalid:${port}`, authorization: `Bearer ${token}` })).toBe(
        403,
      );
    }
    const upgrade = { connection: "upgrade", upgrade: "websocket", host: `other.invalid:${port}` };
    expect(await statusOf(port, "/api/live", upgrade)).toBe(403);
    expect(await statusOf(port, "/", { host: `localhost:${port}` })).toBe(200);
  });

  test("nothing but the app is served", async () => {
    const { port } = await serve([file]);
    for (const target of [
      "/../cli/baleen.js",
      "/%2e%2e/cli/baleen.js",
      "/..\\..\\package.json",
      encodeURI(file),
      "/assets/",
      "/%",
    ]) {
      expect(await statusOf(port, target)).toBe(404);
    }
  });

  test("the socket needs the token, and our origin or an allowed one", async () => {
    const helper = await serve(["--allow-origin", "https://hosted.invalid/baleen/"]);
    await expect(connect({ ...helper, token: "wrong" })).rejects.toThrow("401");
    for (const origin of ["https://other.invalid", "http://hosted.invalid", "null", undefined]) {
      await expect(connect({ ...helper, origin })).rejects.toThrow("403");
    }
    await connect({ ...helper, origin: "https://hosted.invalid" });
    await helper.until(
      "out",
      new RegExp(`^https://hosted.invalid/baleen/#token=${helper.token}&helper=${helper.port}$`, "m"),
    );
  });

  test("an invalid or oversized message closes its socket, and no more", async () => {
    const helper = await serve();
    const settings = { interface: "nosuch0", filter: "", stop: {} };
    const invalid = [
      "not JSON",
      "null",
      Buffer.from("binary"),
      ...[{ backend: "sh" }, { filter: 1 }, { filter: "\0" }, { snapLength: -1 }, { stop: { seconds: 1e30 } }].map(
        (wrong) => JSON.stringify({ type: "start", settings: { ...settings, ...wrong } }),
      ),
      JSON.stringify({ type: "stored", offset: 0.5 }),
      "x".repeat(100_000),
    ];
    for (const message of invalid) {
      const { socket } = await connect(helper);
      socket.send(message);
      expect((await once(socket, "close"))[0]).toBe(message.length > 65536 ? 1009 : 1008);
    }
    expect(await (await connect(helper)).start(settings)).toMatchObject({ type: "refused" });
  });
});
