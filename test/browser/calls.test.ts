import { readFileSync } from "node:fs";
import { expect } from "vitest";
import {
  AMPLITUDE,
  amplitudeAt,
  answeredCall,
  chunks,
  fromCallee,
  fromCaller,
  hangUp,
  inOrder,
  muLaw,
  request,
  response,
  speech,
  timed,
  tone,
} from "../support/calls";
import { pcap } from "../support/packets";
import { type App, browserTest, eventually } from "./harness";

const test = browserTest();
const MARKUP = "<img src=x onerror=alert(1)>";

async function savedSound(app: App) {
  const file = readFileSync(await app.downloaded(() => app.button("Save as WAV").click()));
  const [count, sampleRate] = [file.readUInt16LE(22), file.readUInt32LE(24)];
  expect([file.toString("latin1", 0, 4), file.toString("latin1", 8, 16)]).toEqual(["RIFF", "WAVEfmt "]);
  const samples = new Int16Array(new Uint8Array(file.subarray(44, 44 + file.readUInt32LE(40))).buffer);
  const channels = Array.from({ length: count }, (_, channel) => samples.filter((_, at) => at % count === channel));
  return { sampleRate, channels };
}

test("goes from the list of calls to the ladder, the player and a WAV file", async ({ app }) => {
  const { page } = app;
  const refused = [
    fromCaller(request("INVITE", { id: "2" })),
    fromCallee(response(`503 ${MARKUP}`, "INVITE", { id: "2" })),
  ];
  const [outward, returning] = [440, 1000].map((frequency) => chunks(tone(frequency, 8000).map(muLaw)));
  await app.open(
    pcap(
      inOrder(
        timed(answeredCall(), 0),
        speech(outward),
        speech(returning, { reply: true }),
        timed([...hangUp(), ...refused], 2.02),
      ),
    ),
  );
  await app.menu("Telephony", "Calls");
  const [call, failed] = ["Completed", "Failed"].map((name) =>
    page.getByRole("grid", { name: "Calls" }).getByRole("row", { name }),
  );
  const backToList = () => page.getByRole("tab", { name: "Calls" }).click();
  await failed.getByRole("button", { name: "Ladder" }).click();
  await page.getByRole("grid", { name: "Ladder of call 2" }).getByText(MARKUP).waitFor();

  await backToList();
  await call.getByRole("button", { name: "Packets" }).click();
  await eventually(() => app.displayed()).toBe(106);
  expect(await app.accessibilityFaults(".dock")).toEqual([]);
  await call.getByRole("button", { name: "Ladder" }).click();
  const steps = page.getByRole("grid", { name: "Ladder of call 1" }).locator("b");
  await eventually(() => steps.allTextContents()).toEqual([
    "INVITE",
    "180 Ringing",
    "200 OK",
    "ACK",
    "RTP",
    "RTP",
    "BYE",
    "200 OK",
  ]);
  await steps.getByText("BYE").click();
  await app.showsPacket(105);

  await backToList();
  await call.getByRole("button", { name: "Play" }).press("Enter");
  const player = page.getByRole("tabpanel", { name: "Sound of call 1" });
  await player.getByRole("button", { name: "Play" }).click();
  await eventually(() => player.getByRole("timer").textContent()).toBe("0:01.0 / 0:01.0");
  expect(await app.accessibilityFaults(".dock")).toEqual([]);
  const { sampleRate, channels } = await savedSound(app);
  expect(amplitudeAt(440, channels[0], sampleRate) / AMPLITUDE).toBeCloseTo(1, 1);
  expect(amplitudeAt(1000, channels[1], sampleRate) / AMPLITUDE).toBeCloseTo(1, 1);
  await player.getByRole("checkbox").first().uncheck();
  expect((await savedSound(app)).channels).toEqual([channels[1]]);
});

test("plays a stream of Opus, and goes on after a bad packet", async ({ app }) => {
  const packets = await app.page.evaluate(
    async (samples) => {
      const encoded: number[][] = [];
      const output = (chunk: EncodedAudioChunk) => {
        const bytes = new Uint8Array(chunk.byteLength);
        chunk.copyTo(bytes);
        encoded.push([...bytes]);
      };
      const form = { sampleRate: 48000, numberOfChannels: 1 };
      const encoder = new AudioEncoder({ output, error: reportError });
      encoder.configure({ codec: "opus", ...form });
      const data = new Int16Array(samples);
      encoder.encode(new AudioData({ ...form, format: "s16", numberOfFrames: data.length, timestamp: 0, data }));
      await encoder.flush();
      return encoded;
    },
    tone(700, 48000, 48000),
  );
  // It claims to hold no frames (RFC 6716, section 3.2.5).
  const media = speech(packets.with(10, [3, 0]), { type: 111, ticks: 960 });
  await app.open(pcap(inOrder(timed(answeredCall({}, "111", "rtpmap:111 opus/48000/2"), 0), media)));
  await app.menu("Telephony", "RTP streams");
  await app.button("Play").click();
  const { sampleRate, channels } = await savedSound(app);
  const part = (from: number, to: number) => channels[0].subarray(960 * from, 960 * to);
  expect(amplitudeAt(700, part(5, 10), sampleRate) / AMPLITUDE).toBeCloseTo(1, 1);
  expect(part(10, 11).some(Boolean)).toBe(false);
  expect(amplitudeAt(700, part(30, 50), sampleRate) / AMPLITUDE).toBeCloseTo(1, 1);
});
