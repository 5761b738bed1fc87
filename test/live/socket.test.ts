import { once } from "node:events";
import { createConnection, createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../cli/support";
import { readAll } from "../files/support";
import { pcap, udpFrame } from "../support/packets";
import { canCapture, connect, eventually, payloads, traffic } from "./support";

describe.skipIf(!canCapture)("the helper's socket", () => {
  test("lists interfaces with their addresses and activity", async () => {
    const page = await connect(await serve());
    page.send({ type: "list" });
    const { listing } = await page.next("listing");
    expect(listing.interfaces).toContainEqual(
      expect.objectContaining({ name: "lo", loopback: true, addresses: expect.arrayContaining(["127.0.0.1"]) }),
    );
    const udp = await traffic();
    await eventually(() => udp.send(1).then(() => page.latest("activity")?.rates.lo ?? 0)).toBeGreaterThan(0);
  });

  test("loses and repeats nothing when it is dropped and taken up again", async () => {
    const [helper, udp] = [await serve(), await traffic()];
    const first = await connect(helper);
    first.acknowledging = false;
    const { id } = await first.start({ filter: udp.filter });
    await udp.send(50);
    await eventually(() => readAll(first.file()).frames.length).toBe(50);
    first.socket.terminate();
    await udp.send(50);

    const second = await connect(helper, [first.file().subarray(0, 1001)]);
    second.send({ type: "resume", id, offset: 1001 });
    await second.next("started");
    expect((await second.stop()).counts.packets).toBe(100);
    expect(payloads(second.file())).toEqual(udp.sent);
  });

  test("holds up to a bound for a slow page, and counts what it then drops", async () => {
    const [page, udp] = [await connect(await serve(["--backlog", "1"])), await traffic()];
    page.acknowledging = false;
    await page.start({ filter: udp.filter });
    await udp.send(200, 10_000);
    const { counts } = await page.stop();
    expect(counts.droppedByHelper).toBeGreaterThan(90);
    expect(counts.packets + counts.droppedByHelper).toBe(200);
    expect(payloads(page.file())).toEqual(udp.sent.slice(0, counts.packets));
  });

  test("is itself left out of a loopback capture", async () => {
    const helper = await serve();
    const other = createServer((socket) => socket.end()).listen(0, "127.0.0.1");
    onTestFinished(() => void other.close());
    await once(other, "listening");
    const { port } = other.address();
    const page = await connect(helper);
    await page.start({ filter: `tcp port ${helper.port} or tcp port ${port}` });
    await once(createConnection(port, "127.0.0.1").resume(), "close");
    await page.stop();
    const ports = readAll(page.file()).frames.flatMap(({ bytes }) => [bytes.readUInt16BE(34), bytes.readUInt16BE(36)]);
    expect(ports).toContain(port);
    expect(ports).not.toContain(helper.port);
  });

  test.each([
    [{ filter: "udp port 1; true" }, "filter"],
    [{ filter: "-w out" }, "filter"],
    [{ interface: "-D" }, "interface"],
    [{ interface: "/dev/stdin" }, "interface"],
    [{ interface: "-" }, "interface"],
  ])("takes %j for no more than a wrong name or filter", async (settings, cause) => {
    const page = await connect(await serve());
    expect(await page.start(settings)).toMatchObject({ type: "refused", cause });
  });
});

test("a pipe waits for a slow page, and loses nothing", async () => {
  const helper = await serve(["-i", "-", "--backlog", "1"]);
  const texts = Array.from({ length: 300 }, (_, index) => `${index}`.padEnd(10_000));
  helper.child.stdin.end(pcap(texts.map((text) => udpFrame({}, text))));
  const page = await connect(helper);
  page.acknowledging = false;
  await page.start({ interface: "-" });
  await eventually(() => page.file().length).toBeGreaterThan(2 ** 20);
  page.acknowledging = true;
  page.acknowledge();
  expect((await page.next("ended")).counts).toMatchObject({ packets: 300, droppedByHelper: 0 });
  expect(payloads(page.file())).toEqual(texts);
});
