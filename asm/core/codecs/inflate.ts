// DEFLATE (RFC 1951).
import { CodecFailure } from "../../abi/codecs";
import { Bytes } from "../data/bytes";
import { Text } from "../data/text";

const QUICK_BITS = 10;
const LONGEST_CODE = 15;
const END_OF_BLOCK = 256;
/** The longest match, and what copying it eight bytes at a time may overshoot. */
const HEADROOM = 258 + 8;

// A code's table: symbol << 4 | length by the next QUICK_BITS bits, then the codes per length, then the symbols in order.
const COUNTS = 2 << QUICK_BITS;
const SYMBOLS = COUNTS + 2 * (LONGEST_CODE + 1);
const LITERALS = memory.data(SYMBOLS + 2 * 288, 8);
const DISTANCES = memory.data(SYMBOLS + 2 * 32, 8);
const LENGTHS = memory.data(288 + 32 + 138);
const STARTS = memory.data(4 * (LONGEST_CODE + 2), 4);
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

let input: usize = 0;
/** Both count bits. Reading may run a little past the end, into the slack that every block has. */
let position: u32 = 0;
let end: u32 = 0;

/** At least 57 bits. */
function peek(at: u32): u64 {
  return load<u64>(input + (at >> 3)) >> u64(at & 7);
}

function take(count: i32): i32 {
  const value = position > end ? 0 : i32(peek(position)) & ((1 << count) - 1);
  position += count;
  return value;
}

function buildTable(table: usize, lengths: usize, count: i32): bool {
  memory.fill(table, 0, SYMBOLS);
  for (let symbol = 0; symbol < count; symbol++) {
    const at = table + COUNTS + 2 * load<u8>(lengths + symbol);
    store<u16>(at, load<u16>(at) + 1);
  }
  let unused = 1;
  for (let length = 1, start = 0; length <= LONGEST_CODE; length++) {
    const codes = i32(load<u16>(table + COUNTS + 2 * length));
    store<i32>(STARTS + 4 * length, start);
    start += codes;
    unused = 2 * unused - codes;
    if (unused < 0) return false;
  }
  for (let symbol = 0; symbol < count; symbol++) {
    const length = i32(load<u8>(lengths + symbol));
    if (length === 0) continue;
    const index = load<i32>(STARTS + 4 * length);
    store<u16>(table + SYMBOLS + 2 * index, symbol);
    store<i32>(STARTS + 4 * length, index + 1);
  }
  // Codes are sent from their highest bit on, so the table's index is the code reversed.
  let reversed = 0;
  for (let length = 1, index = 0; length <= QUICK_BITS; length++) {
    for (let codes = i32(load<u16>(table + COUNTS + 2 * length)); codes > 0; codes--) {
      const entry = (i32(load<u16>(table + SYMBOLS + 2 * index++)) << 4) | length;
      for (let at = reversed; at < 1 << QUICK_BITS; at += 1 << length) store<u16>(table + 2 * at, entry);
      let bit = 1 << (length - 1);
      for (; reversed & bit; bit >>= 1) reversed ^= bit;
      reversed |= bit;
    }
  }
  return true;
}

/** An entry as in the quick table; one with a symbol that does not exist if no code matches. */
function findLongCode(table: usize, bits: u64): i32 {
  let code = 0;
  for (let length = 1, index = 0; length <= LONGEST_CODE; length++) {
    code = (code << 1) | (i32(bits >> u64(length - 1)) & 1);
    const codes = i32(load<u16>(table + COUNTS + 2 * length));
    if (code < codes) return (i32(load<u16>(table + SYMBOLS + 2 * (index + code))) << 4) | length;
    index += codes;
    code -= codes;
  }
  return (999 << 4) | 1;
}

function findCode(table: usize, bits: u64): i32 {
  const entry = i32(load<u16>(table + 2 * (i32(bits) & ((1 << QUICK_BITS) - 1))));
  return entry ? entry : findLongCode(table, bits);
}

function useFixedCodes(): bool {
  for (let i = 0; i < 288; i++) store<u8>(LENGTHS + i, i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : 8);
  memory.fill(LENGTHS + 288, 5, 32);
  return buildTable(LITERALS, LENGTHS, 288) && buildTable(DISTANCES, LENGTHS + 288, 32);
}

function readDynamicCodes(): bool {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const lengths = take(4) + 4;
  for (let i = 0; i < 19; i++) store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + i), i < lengths ? take(3) : 0);
  if (!buildTable(DISTANCES, LENGTHS, 19)) return false;
  let done = 0;
  while (done < literals + distances && position <= end) {
    const entry = findCode(DISTANCES, peek(position));
    const symbol = entry >> 4;
    position += entry & 15;
    if (symbol > 18 || (symbol === 16 && done === 0)) return false;
    const length = symbol < 16 ? symbol : symbol === 16 ? i32(load<u8>(LENGTHS + done - 1)) : 0;
    let repeats = symbol < 16 ? 1 : symbol === 16 ? 3 + take(2) : symbol === 17 ? 3 + take(3) : 11 + take(7);
    while (repeats-- > 0) store<u8>(LENGTHS + done++, length);
  }
  return (
    done === literals + distances &&
    buildTable(LITERALS, LENGTHS, literals) &&
    buildTable(DISTANCES, LENGTHS + literals, distances)
  );
}

function inflateBlock(output: Text, limit: i32): i32 {
  let at = position;
  let to = output.data + output.length;
  let roomEnd: usize = 0;
  while (at <= end) {
    if (to >= roomEnd) {
      output.length = i32(to - output.data);
      if (output.length > limit) return CodecFailure.OverLimit;
      to = output.reserve(2 * HEADROOM);
      roomEnd = output.data + min(output.capacity - HEADROOM, limit + 1);
    }
    let bits = peek(at);
    let entry = inline.always(findCode(LITERALS, bits));
    at += entry & 15;
    const symbol = entry >> 4;
    if (symbol < END_OF_BLOCK) {
      store<u8>(to++, symbol);
      continue;
    }
    if (symbol === END_OF_BLOCK) {
      position = at;
      output.length = i32(to - output.data);
      return 0;
    }
    if (symbol > 285) break;
    bits >>= u64(entry & 15);
    const step = symbol - 257;
    const extra = step < 8 || step === 28 ? 0 : (step >> 2) - 1;
    const base = step < 8 ? step : step === 28 ? 255 : (4 | (step & 3)) << extra;
    const length = 3 + base + (i32(bits) & ((1 << extra) - 1));
    bits >>= u64(extra);
    entry = inline.always(findCode(DISTANCES, bits));
    const code = entry >> 4;
    if (code > 29) break;
    const more = max((code >> 1) - 1, 0);
    const nearest = code < 4 ? code : (2 | (code & 1)) << more;
    const distance = usize(1 + nearest + (i32(bits >> u64(entry & 15)) & ((1 << more) - 1)));
    at += extra + (entry & 15) + more;
    if (distance > to - output.data) break;
    if (distance >= 8) for (let i = 0; i < length; i += 8) store<u64>(to + i, load<u64>(to + i - distance));
    else for (let i = 0; i < length; i++) store<u8>(to + i, load<u8>(to + i - distance));
    to += length;
  }
  output.length = i32(to - output.data);
  return CodecFailure.Corrupt;
}

function copyBlock(output: Text): bool {
  position = (position + 7) & ~7;
  const length = take(16);
  if (take(16) !== (length ^ 0xffff) || position + 8 * length > end) return false;
  output.copy(input + (position >> 3), length);
  position += 8 * length;
  return true;
}

/**
 * Adds to `output`, whose bytes so far the stream may refer to, until a final block or the end of a block at the end
 * of the data. Returns how many bytes it read, or a CodecFailure.
 */
export function inflate(data: Bytes, output: Text, limit: i32): i32 {
  input = data.data;
  position = 0;
  end = 8 * u32(data.length);
  for (let isFinal = false; !isFinal && position < end; ) {
    isFinal = take(1) === 1;
    const type = take(2);
    const isReady = type === 0 ? copyBlock(output) : type === 1 ? useFixedCodes() : type === 2 && readDynamicCodes();
    const failure = !isReady ? CodecFailure.Corrupt : type === 0 ? 0 : inflateBlock(output, limit);
    if (failure) return failure;
    if (position > end) return CodecFailure.Corrupt;
    if (output.length > limit) return CodecFailure.OverLimit;
  }
  return (position + 7) >> 3;
}
