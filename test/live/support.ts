import { spawnSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { BACKENDS, LIVE_PROTOCOL, TOKEN_PROTOCOL } from "../../asm/host/live-messages";
import { baleen } from "../cli/support";
import { readAll } from "../files/support";

/** Capturing needs privileges, and these tests Linux's loopback interface. */
export const canCapture = process.platform === "linux" && process.getuid?.() === 0;
export const installedBackends = BACKENDS.filter((name) => baleen(["-D", "--backend", name]).status === 0);
export const canUnshare = canCapture && spawnSync("unshare", ["-n", "ip", "link"]).status === 0;

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 30_000 });

/** A UDP port of our own on loopback, which sends to itself. */
export async function traffic() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  const { port } = socket.address();
  const sent: string[] = [];
  return {
    port,
    filter: `udp port ${port}`,
    sent,
    async send(count: number, size = 0) {
      for (let index = 0; index < count; index++) {
        const text = `packet ${sent.length}`.padEnd(size, ".");
        sent.push(text);
        await new Promise((resolve) => socket.send(text, port, "127.0.0.1", resolve));
      }
    },
  };
}

/** The UDP payloads in a capture, which must be whole. */
export function payloads(file: Uint8Array | string) {
  const { frames, error } = readAll(typeof file === "string" ? readFileSync(file) : file);
  expect(error).toBeUndefined();
  return frames.map((frame) => frame.bytes.subarray(42).toString());
}

export function childrenOf(pid: number) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);
}

/** Plays the page's part on the helper's socket. With `acknowledging` off, it is a page that has fallen behind. */
export async function connect({ port, token, origin }, stored: Buffer[] = []) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/api/live`, [LIVE_PROTOCOL, TOKEN_PROTOCOL + token], { origin });
  onTestFinished(() => socket.terminate());
  const messages = [];
  const page = {
    socket,
    stored,
    acknowledging: true,
    file: () => Buffer.concat(stored),
    send: (message) => socket.send(JSON.stringify(message)),
    latest: (type: string) => messages.findLast((message) => message.type === type),
    acknowledge: () => page.send({ type: "stored", offset: stored.reduce((sum, { length }) => sum + length, 0) }),
    async next(type: string) {
      await eventually(() => page.latest(type) ?? page.latest("refused")).toBeDefined();
      return page.latest(type) ?? page.latest("refused");
    },
    start(settings) {
      page.send({ type: "start", settings: { interface: "lo", filter: "", stop: {}, ...settings } });
      return page.next("started");
    },
    stop() {
      page.send({ type: "stop" });
      return page.next("ended");
    },
  };
  socket.on("message", (data: Buffer, binary) => {
    if (!binary) return void messages.push(JSON.parse(data.toString()));
    stored.push(data);
    if (page.acknowledging) page.acknowledge();
  });
  await once(socket, "open");
  return page;
}
