// SIMD searches. They load up to 15 bytes past the range, and ignore them.

/** The index of the first `byte`, or -1. */
export function findByte(data: usize, length: i32, byte: i32): i32 {
  const wanted = i8x16.splat(i8(byte));
  for (let at = 0; at < length; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(data + at), wanted));
    if (hits) return at + ctz(hits) < length ? at + ctz(hits) : -1;
  }
  return -1;
}

/** The index of the first occurrence of the needle, or -1. Candidates agree in their first and last byte. */
export function findBytes(data: usize, length: i32, needle: usize, needleLength: i32): i32 {
  if (needleLength === 0) return 0;
  const first = v128.load8_splat(needle);
  const last = v128.load8_splat(needle + needleLength - 1);
  const starts = length - needleLength + 1;
  for (let at = 0; at < starts; at += 16) {
    const heads = i8x16.eq(v128.load(data + at), first);
    const tails = i8x16.eq(v128.load(data + at + needleLength - 1), last);
    for (let hits = i8x16.bitmask(v128.and(heads, tails)); hits; hits &= hits - 1) {
      const start = at + ctz(hits);
      if (start >= starts) return -1;
      if (memory.compare(data + start, needle, needleLength) === 0) return start;
    }
  }
  return -1;
}

/** How many bytes at the start are printable ASCII. */
export function countPrintable(data: usize, length: i32): i32 {
  for (let at = 0; at < length; at += 16) {
    // Adding one makes DEL negative, like every byte above it but 0xff, which becomes zero.
    const shifted = i8x16.add(v128.load(data + at), i8x16.splat(1));
    const others = i8x16.bitmask(i8x16.le_s(shifted, i8x16.splat(0x20)));
    if (others) return min(at + ctz(others), length);
  }
  return length;
}
