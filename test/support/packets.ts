// Builders for the lower layers, and for a capture file.
import { bytes, internetChecksum, ip, mac, type Part, u16, u16le, u32, u32le, zeros } from "./bytes";

export const CLIENT = "192.0.2.1";
export const SERVER = "198.51.100.2";

export function ethernet(
  { type = 0x0800, source = "02:00:00:00:00:01", destination = "02:00:00:00:00:02" },
  ...payload: Part[]
) {
  return bytes(mac(destination), mac(source), u16(type), payload);
}

export function ipv4(header, ...payload: Part[]) {
  const { protocol = 17, source = CLIENT, destination = SERVER, id = 1, ttl = 64, offset = 0, more = false } = header;
  const [options, body] = [bytes(header.ipOptions ?? []), bytes(payload)];
  const length = 20 + options.length;
  const start = bytes(
    0x40 | (length / 4),
    0,
    u16(length + body.length),
    u16(id),
    u16((more ? 0x2000 : 0) | (offset / 8)),
    ttl,
    protocol,
  );
  const end = bytes(ip(source), ip(destination), options);
  return bytes(start, u16(internetChecksum(start, end)), end, body);
}

export function ipv6(
  { protocol = 17, source = "2001:db8::1", destination = "2001:db8::2", ttl = 64 },
  ...payload: Part[]
) {
  const body = bytes(payload);
  return bytes(u32(0x60000000), u16(body.length), protocol, ttl, ip(source), ip(destination), body);
}

/** An Ethernet frame with IPv4 or IPv6, as the source address asks. */
export function ipFrame(header, ...payload: Part[]) {
  const isV6 = header.source?.includes(":");
  return ethernet({ type: isV6 ? 0x86dd : 0x0800 }, (isV6 ? ipv6 : ipv4)(header, payload));
}

/** The segment with its checksum, over the pseudo-header, written at `offset`. */
export function withChecksum({ source = CLIENT, destination = SERVER, protocol }, offset: number, segment: Buffer) {
  segment.writeUInt16BE(
    internetChecksum(ip(source), ip(destination), u16(protocol), u16(segment.length), segment),
    offset,
  );
  return segment;
}

export function udp(header, ...payload: Part[]) {
  const body = bytes(payload);
  const { sourcePort = 40000, port = 40001 } = header;
  return withChecksum(
    { ...header, protocol: 17 },
    6,
    bytes(u16(sourcePort), u16(port), u16(8 + body.length), u16(0), body),
  );
}

/** A datagram from the client to `port`, or with `reply` the other way. */
export function udpFrame(header, ...payload: Part[]) {
  const { source = CLIENT, destination = SERVER, sourcePort = 40000, port = 40001, reply = false } = header;
  const ends = reply
    ? { source: destination, destination: source, sourcePort: port, port: sourcePort }
    : { source, destination, sourcePort, port };
  return ipFrame({ ...header, ...ends, protocol: 17 }, udp(ends, payload));
}

/** `flags` are letters of "FSRPAUEC". */
export function tcp(header, ...payload: Part[]) {
  const { sourcePort = 40000, port = 40001, sequence = 0, acknowledgment = 0, flags = "A", window = 65535 } = header;
  const options = bytes(header.options ?? []);
  const padded = bytes(options, zeros(-options.length & 3));
  const bits = [...flags].reduce((sum, letter) => sum | (1 << "FSRPAUEC".indexOf(letter)), 0);
  const start = bytes(
    u16(sourcePort),
    u16(port),
    u32(sequence),
    u32(acknowledgment),
    (5 + padded.length / 4) << 4,
    bits,
  );
  return withChecksum({ ...header, protocol: 6 }, 16, bytes(start, u16(window), u32(0), padded, payload));
}

export function tcpFrame(header, ...payload: Part[]) {
  return ipFrame({ ...header, protocol: 6 }, tcp(header, payload));
}

/** A TCP connection that keeps its own sequence numbers. Each method returns frames. */
export function connection({
  port,
  client = CLIENT,
  server = SERVER,
  clientPort = 40000,
  clientSequence = 1000,
  serverSequence = 5000,
}) {
  const ends = [
    { source: client, destination: server, sourcePort: clientPort, port, sequence: clientSequence },
    { source: server, destination: client, sourcePort: port, port: clientPort, sequence: serverSequence },
  ];
  function segment(side: number, flags: string, payload: Part = [], header = {}) {
    const acknowledgment = flags.includes("A") ? ends[1 - side].sequence : 0;
    const frame = tcpFrame({ ...ends[side], acknowledgment, flags, ...header }, payload);
    ends[side].sequence += bytes(payload).length + Number(/[SF]/.test(flags));
    return frame;
  }
  /** One segment, or as many of `size` bytes as it takes. */
  const sender =
    (side: number) =>
    (payload: Part, size = 60000) => {
      const data = bytes(payload);
      return Array.from({ length: Math.ceil(data.length / size) }, (_, i) =>
        segment(side, "PA", data.subarray(i * size, (i + 1) * size)),
      );
    };
  return {
    segment,
    open: () => [segment(0, "S"), segment(1, "SA"), segment(0, "A")],
    client: sender(0),
    server: sender(1),
    close: (side = 0) => [segment(side, "FA"), segment(1 - side, "FA"), segment(side, "A")],
  };
}

export const FIRST_SECOND = 1_700_000_000;

/** A frame is its bytes, or `{ data, time, length }`. Frames are a millisecond apart unless they give seconds. */
export function pcap(frames, { linkType = 1 } = {}) {
  const records = frames.flat().map((frame, index) => {
    const { data, time = index / 1000, length = data.length } = frame instanceof Uint8Array ? { data: frame } : frame;
    const micros = Math.round(time * 1e6);
    return bytes(
      u32le(FIRST_SECOND + Math.floor(micros / 1e6)),
      u32le(micros % 1e6),
      u32le(data.length),
      u32le(length),
      data,
    );
  });
  return bytes(u32le(0xa1b2c3d4), u16le(2), u16le(4), zeros(8), u32le(262144), u32le(linkType), Buffer.concat(records));
}

/** The frame as a capture with this snap length has it. */
export const snapped = (data: Buffer, snapLength: number) => ({
  data: data.subarray(0, snapLength),
  length: data.length,
});
