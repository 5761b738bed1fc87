// Builders for SIP, SDP and RTP, and for whole calls.
import { bytes, type Part, u16, u32 } from "./bytes";
import { CLIENT, SERVER, udpFrame } from "./packets";

export const CALLER_PORT = 20000;
export const CALLEE_PORT = 30000;

/** A session description with one stream of audio. */
export function description(address: string, port: number, formats = "0", ...attributes: string[]): string {
  const version = address.includes(":") ? "IP6" : "IP4";
  const lines = ["v=0", `o=- 1 1 IN ${version} ${address}`, "s=-", `c=IN ${version} ${address}`, "t=0 0"];
  return [...lines, `m=audio ${port} RTP/AVP ${formats}`, ...attributes.map((text) => `a=${text}`), ""].join("\r\n");
}

export interface SipParts {
  id?: string;
  sequence?: number;
  from?: string;
  to?: string;
  headers?: string[];
  body?: string;
}

function sipMessage(start: string, method: string, parts: SipParts): string {
  const { id = "call-1", sequence = 1, from = "alice", to = "bob", headers = [], body = "" } = parts;
  return [
    start,
    `Via: SIP/2.0/UDP ${CLIENT}:5060;branch=z9hG4bK${sequence}`,
    `From: <sip:${from}@example.org>;tag=a1`,
    `To: <sip:${to}@example.org>`,
    `Call-ID: ${id}`,
    `CSeq: ${sequence} ${method}`,
    ...headers,
    ...(body ? ["Content-Type: application/sdp"] : []),
    `Content-Length: ${Buffer.byteLength(body)}`,
    "",
    body,
  ].join("\r\n");
}

export const request = (method: string, parts: SipParts = {}) =>
  sipMessage(`${method} sip:${parts.to ?? "bob"}@example.org SIP/2.0`, method, parts);

export const response = (status: string, method: string, parts: SipParts = {}) =>
  sipMessage(`SIP/2.0 ${status}`, method, parts);

export const fromCaller = (message: Part) => udpFrame({ sourcePort: 5060, port: 5060 }, message);
export const fromCallee = (message: Part) => udpFrame({ sourcePort: 5060, port: 5060, reply: true }, message);

/** INVITE, 180, 200 and ACK, which agree on `formats`. */
export function answeredCall(parts: SipParts = {}, formats = "0", ...attributes: string[]) {
  return [
    fromCaller(request("INVITE", { ...parts, body: description(CLIENT, CALLER_PORT, formats, ...attributes) })),
    fromCallee(response("180 Ringing", "INVITE", parts)),
    fromCallee(
      response("200 OK", "INVITE", { ...parts, body: description(SERVER, CALLEE_PORT, formats, ...attributes) }),
    ),
    fromCaller(request("ACK", parts)),
  ];
}

export function hangUp(parts: SipParts = {}) {
  const bye = { sequence: 2, ...parts };
  return [fromCaller(request("BYE", bye)), fromCallee(response("200 OK", "BYE", bye))];
}

export interface RtpHeader {
  type?: number;
  sequence?: number;
  timestamp?: number;
  source?: number;
  marker?: boolean;
  /** The bits of the first byte: padding, extension and the count of contributors. */
  bits?: number;
}

export function rtp(header: RtpHeader, ...payload: Part[]) {
  const { type = 0, sequence = 1, timestamp = 160 * sequence, source = 0x11111111, marker = false, bits = 0 } = header;
  return bytes(0x80 | bits, (marker ? 0x80 : 0) | type, u16(sequence), u32(timestamp), u32(source), payload);
}

/** A datagram between the media ports of `answeredCall`; `above` is 1 for those of RTCP. */
export const mediaFrame = (payload: Part, { reply = false, above = 0 } = {}) =>
  udpFrame({ sourcePort: CALLER_PORT + above, port: CALLEE_PORT + above, reply }, payload);

/** Frames at `step` seconds from each other. */
export const timed = (frames: Buffer[], start: number, step = 0.01) =>
  frames.map((data, index) => ({ data, time: start + index * step }));

/** G.711's µ-law: the segment is the place of the highest bit, and the step the four bits below it. */
export function muLaw(sample: number): number {
  const size = Math.abs(sample) + 132;
  const segment = 24 - Math.clz32(size);
  return ~((sample < 0 ? 0x80 : 0) | (segment << 4) | ((size >> (segment + 3)) & 15)) & 0xff;
}

export function aLaw(sample: number): number {
  const size = Math.abs(sample);
  const segment = Math.max(24 - Math.clz32(size), 0);
  return ((sample < 0 ? 0 : 0x80) | (segment << 4) | ((size >> (Math.max(segment, 1) + 3)) & 15)) ^ 0x55;
}

export const AMPLITUDE = 8000;

export const tone = (frequency: number, length: number, sampleRate = 8000) =>
  Array.from({ length }, (_, at) => Math.round(AMPLITUDE * Math.sin((2 * Math.PI * frequency * at) / sampleRate)));

/** The amplitude of one frequency in the samples. */
export function amplitudeAt(frequency: number, samples: ArrayLike<number>, sampleRate: number): number {
  const part = (wave: (angle: number) => number) =>
    Array.from(samples).reduce((sum, each, at) => sum + each * wave((2 * Math.PI * frequency * at) / sampleRate), 0);
  return (2 * Math.hypot(part(Math.sin), part(Math.cos))) / samples.length;
}

export const chunks = (codes: ArrayLike<number>, size = 160) =>
  Array.from({ length: codes.length / size }, (_, index) =>
    Buffer.from(Array.from(codes).slice(index * size, (index + 1) * size)),
  );

/** A packet for each payload, every 20 ms from `start`. */
export function speech(payloads: Part[], { start = 1, type = 0, ticks = 160, reply = false } = {}) {
  const source = reply ? 0x22222222 : 0x11111111;
  const packets = payloads.map((payload, sequence) =>
    rtp({ type, sequence, timestamp: ticks * sequence, source }, payload),
  );
  return timed(
    packets.map((packet) => mediaFrame(packet, { reply })),
    start,
    0.02,
  );
}

export const inOrder = (...frames: { data: Buffer; time: number }[][]) => frames.flat().sort((a, b) => a.time - b.time);
