import { FrameSplitter } from "../../asm/host/files/frames";
import { bytes, type Part, u16, u16le, u32, u32le, u64, u64le, zeros } from "../support/bytes";

export async function* inChunks(file: Uint8Array, size = 1 << 20) {
  for (let at = 0; at < file.length; at += size) yield file.subarray(at, at + size);
}

/** All that comes before the end or the error. */
export async function collect(chunks: AsyncIterable<Uint8Array>) {
  const parts: Buffer[] = [];
  try {
    for await (const chunk of chunks) parts.push(Buffer.from(chunk));
    return { data: Buffer.concat(parts) };
  } catch (error) {
    return { data: Buffer.concat(parts), error };
  }
}

/** Reads a file in chunks of `size`, up to its end or its fault. */
export function readAll(file: Uint8Array, size = 1 << 20) {
  const splitter = new FrameSplitter();
  const result = { frames: [], secrets: [], metadata: undefined, error: undefined };
  for (let at = 0; at < file.length && !result.error; at += size) {
    const { frames, secrets, metadata, error } = splitter.push(file.subarray(at, at + size));
    for (const frame of frames) {
      result.frames.push({ ...frame, bytes: Buffer.from(frame.bytes), options: frame.options?.slice() });
    }
    result.secrets.push(...secrets);
    Object.assign(result, { metadata, error });
  }
  try {
    if (!result.error) splitter.end();
  } catch (error) {
    result.error = error;
  }
  return result;
}

/** Builders of pcapng blocks in one byte order. */
export function pcapngBlocks(bigEndian = false) {
  const [word16, word32, word64] = bigEndian ? [u16, u32, u64] : [u16le, u32le, u64le];
  const pad = (...parts: Part[]) => bytes(parts, zeros(-bytes(parts).length & 3));
  const block = (type: number, ...body: Part[]) => {
    const length = word32(12 + pad(body).length);
    return bytes(word32(type), length, pad(body), length);
  };
  const option = (code: number, ...value: Part[]) => bytes(word16(code), word16(bytes(value).length), pad(value));
  const ended = (options: Part[]) => (options.length > 0 ? [options, zeros(4)] : []);
  const time = (ticks: bigint | number) => [word32(BigInt(ticks) >> 32n), word32(ticks)];
  return {
    word32,
    word64,
    block,
    option,
    section: (...options: Part[]) =>
      block(0x0a0d0d0a, word32(0x1a2b3c4d), word16(1), word16(0), word64(-1), ended(options)),
    interface: ({ linkType = 1, snapLength = 0 } = {}, ...options: Part[]) =>
      block(1, word16(linkType), word16(0), word32(snapLength), ended(options)),
    packet: ({ id = 0, ticks = 0 as bigint | number }, data: Buffer, ...options: Part[]) =>
      block(6, word32(id), time(ticks), word32(data.length), word32(data.length), pad(data), ended(options)),
    obsoletePacket: ({ ticks = 0 }, data: Buffer) =>
      block(2, word16(0), word16(7), time(ticks), word32(data.length), word32(data.length), data),
    simplePacket: (data: Buffer, length = data.length) => block(3, word32(length), data),
    names: (address: Buffer, name: string) =>
      block(4, option(address.length === 4 ? 1 : 2, address, name, 0), zeros(4)),
    statistics: (dropped: number) => block(5, word32(0), time(0), ended([option(5, word64(dropped))])),
    secrets: (text: string) => block(10, word32(0x544c534b), word32(text.length), text),
  };
}
