// Checks a table of messages: each one whole, cut short by the capture, and cut short by its sender.
import { expect, it } from "vitest";
import { findInconsistencies } from "../consistency/consistency";
import { bytes, type Part, sized, u8, u16 } from "./bytes";
import { dissect } from "./engine";
import { ethernet, ipFrame, ipv4, pcap, snapped, udp, udpFrame } from "./packets";

export const overEthernet = (type: number) => (message: Part) => ethernet({ type }, message);
export const overIp =
  (protocol: number, header = {}) =>
  (message: Part) =>
    ipFrame({ protocol, ...header }, message);
export const overUdp = (port: number) => (message: Part) => udpFrame({ port }, message);
export const overLlc =
  (...header: Part[]) =>
  (message: Part) =>
    ethernet({ type: bytes(header, message).length }, header, message);

/** A datagram for a tunnel to carry, and what shows that it has been reached. */
export const INNER = ipv4({ source: "10.0.0.1", destination: "10.0.0.2" }, udp({ sourcePort: 7001, port: 7002 }, "hi"));
export const INNER_FRAME = ethernet({}, INNER);
export const REACHED = { "data.data": "68:69" };

/** Elements with a type and a length of one byte, or of two. The length of an inclusive one counts both. */
export const tlv8 = (type: number, ...value: Part[]) => bytes(type, sized(u8, value));
export const tlv16 = (type: number, ...value: Part[]) => bytes(u16(type), sized(u16, value));
export const inclusive8 = (type: number, ...value: Part[]) => bytes(type, 2 + bytes(value).length, value);
export const inclusive16 = (type: number, ...value: Part[]) => bytes(u16(type), u16(4 + bytes(value).length), value);

interface Example {
  /** Makes the frame, which ends with the message. Without it, the message is the frame. */
  over?: (message: Part) => Buffer;
  linkType?: number;
  message: Part[];
  fields: Record<string, string>;
  info?: string | RegExp;
  /** How many of its bytes a short copy keeps: all but one, unless that would be a sound message. */
  cut?: number;
}

/** Whole, snapped, incomplete, and then with each byte damaged in turn. */
function variantsOf({ over = bytes, ...example }: Example) {
  const message = bytes(example.message);
  const { cut = message.length - 1 } = example;
  const frame = over(message);
  const damaged = [...message.keys()].map((at) => over(Buffer.from(message).fill(at % 2 ? 0 : 0xff, at, at + 1)));
  return [frame, snapped(frame, frame.length - message.length + cut), over(message.subarray(0, cut)), ...damaged];
}

export function checkMessages(examples: Record<string, Example>): void {
  it.each(Object.entries(examples))("reads %s, and marks it when truncated or malformed", async (_, example) => {
    const [whole, truncated, incomplete] = await dissect(variantsOf(example).slice(0, 3), example);
    expect(whole.fields).toMatchObject(example.fields);
    if (example.info) expect(whole.info).toMatch(example.info);
    const marks = (packet) => ["_ws.short", "_ws.malformed"].filter(packet.has);
    expect([whole, truncated, incomplete].map(marks)).toEqual([[], ["_ws.short"], ["_ws.malformed"]]);
  });

  const linkTypes = new Set(Object.values(examples).map(({ linkType }) => linkType));
  it("gives the same fields in every pass, whichever byte is damaged", { timeout: 60_000 }, async () => {
    for (const linkType of linkTypes) {
      const frames = Object.values(examples).flatMap((each) => (each.linkType === linkType ? variantsOf(each) : []));
      expect(await findInconsistencies(pcap(frames, { linkType }), { limit: frames.length })).toEqual([]);
    }
  });
}
