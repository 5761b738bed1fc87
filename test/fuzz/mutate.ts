/** Whole numbers below a bound, from a seed (mulberry32). */
export function randomFrom(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % Math.max(bound, 1);
  };
}

export type Random = ReturnType<typeof randomFrom>;

const EDGES = [0, 1, 2, 3, 4, 0x3f, 0x40, 0x7f, 0x80, 0x81, 0x84, 0xc0, 0xfe, 0xff];

/** A copy with a few changes from `from` on, most of them near there, where lengths and types are. */
export function mutate(original: Uint8Array, random: Random, from = 0): Buffer {
  let bytes = Buffer.from(original);
  for (let changes = 1 + random(4); changes > 0 && bytes.length > from; changes--) {
    const span = bytes.length - from;
    const at = from + random(random(3) > 0 ? Math.min(span, 96) : span);
    const until = Math.min(at + 1 + random(random(4) > 0 ? 4 : 64), bytes.length);
    const kind = random(16);
    if (kind < 4) bytes[at] = random(256);
    else if (kind < 7) bytes[at] ^= 1 << random(8);
    else if (kind < 10) bytes[at] += random(9) - 4;
    else if (kind < 13) bytes.fill(EDGES[random(EDGES.length)], at, until);
    else if (kind === 13) bytes.copyWithin(at, from + random(span));
    else if (kind === 14) bytes.copyWithin(at, until);
    else bytes = bytes.subarray(0, at);
  }
  return bytes;
}

const FILTER_PIECES =
  `( ) { } [ ] " ' \\ # : - .. , / * % & == != === > <= ! && || in not any all matches contains len( count( max(
  tcp ip.addr frame eth.src dns.qry.name frame.time 0x 0 -1 1e999 99999999999999999999 :: 1.2.3.4/33 \${ r" (a*)*b \u0000 é`.split(
    /\s+/,
  );

export function mutateFilter(filter: string, random: Random): string {
  let text = filter;
  for (let changes = 1 + random(3); changes > 0; changes--) {
    const at = random(text.length + 1);
    const piece = random(3) > 0 ? FILTER_PIECES[random(FILTER_PIECES.length)] : "";
    text = text.slice(0, at) + (random(2) ? ` ${piece} ` : piece) + text.slice(at + random(4));
  }
  return text;
}
