// Decompression within a limit. DEFLATE is common enough to be done here; the host has the libraries for the rest.
import { CodecFailure, Compression } from "../../abi/codecs";
import { MAX_DECOMPRESSED_BYTES } from "../../abi/limits";
import { Bytes, NO_BYTES } from "../data/bytes";
import { Text } from "../data/text";
import { Frame } from "../dissection/frame";
import { decompressInHost, takeDecompressed } from "./host";
import { inflate } from "./inflate";

/** No DEFLATE stream grows by more than this. */
const GREATEST_RATIO = 1032;

let budget = 0;
let budgetStamp: u32 = 0;
let lastFailure = 0;

function isGzip(data: Bytes): bool {
  return data.at(0) === 0x1f && data.at(1) === 0x8b && data.at(2) === 8;
}

/** RFC 1950, section 2.2. */
export function isZlib(data: Bytes): bool {
  return (data.at(0) & 0x8f) === 8 && ((data.at(0) << 8) | data.at(1)) % 31 === 0;
}

/** RFC 1952, section 2.3. */
function gzipHeaderLength(data: Bytes): i32 {
  const flags = data.at(3);
  let length = 10;
  if (flags & 0x04) length += 2 + data.at(10) + (data.at(11) << 8);
  if (flags & 0x08) length += data.slice(length).before(0).length + 1;
  if (flags & 0x10) length += data.slice(length).before(0).length + 1;
  return flags & 0x02 ? length + 2 : length;
}

function inflateAll(compression: Compression, data: Bytes, output: Text, limit: i32): i32 {
  if (compression === Compression.Deflate) return inflate(data, output, limit);
  if (compression === Compression.Zlib)
    return isZlib(data) ? inflate(data.slice(2), output, limit) : CodecFailure.Corrupt;
  let result: i32 = CodecFailure.Corrupt;
  for (let member = data; isGzip(member); member = member.slice(result + 8)) {
    member = member.slice(gzipHeaderLength(member));
    result = inflate(member, output, limit);
    if (result < 0) break;
  }
  return result;
}

function likelySize(compression: Compression, data: Bytes): i32 {
  const claimed = compression === Compression.Gzip && data.length > 4 ? load<i32>(data.data + data.length - 4) : 0;
  const isPlausible = claimed > 0 && claimed / GREATEST_RATIO < data.length;
  return min(isPlausible ? claimed : 4 * data.length, budget) + 1024;
}

/**
 * Null if the data is corrupt, or if the frame would pass MAX_DECOMPRESSED_BYTES in all: see `wasOverLimit`. A DEFLATE
 * stream may refer back into `history`.
 */
export function decompress(compression: Compression, data: Bytes, history: Bytes = NO_BYTES): Bytes | null {
  if (budgetStamp !== Frame.stamp) budget = MAX_DECOMPRESSED_BYTES;
  budgetStamp = Frame.stamp;
  let bytes = NO_BYTES;
  let result: i32;
  if (compression < Compression.Brotli) {
    const output = Text.create(history.length + likelySize(compression, data)).bytes(history);
    result = inflateAll(compression, data, output, history.length + budget);
    bytes = output.slice(history.length);
  } else {
    result = decompressInHost(compression, data.data, data.length, budget);
    if (result >= 0) bytes = Bytes.allocate(result);
    if (result >= 0) takeDecompressed(bytes.data);
  }
  lastFailure = result;
  budget = result === CodecFailure.OverLimit ? 0 : max(budget - bytes.length, 0);
  return result < 0 ? null : bytes;
}

export function wasOverLimit(): bool {
  return lastFailure === CodecFailure.OverLimit;
}
