// What HPACK (RFC 7541) and QPACK (RFC 9204) have in common: integers, strings and tables.
import { Bytes, Cursor, Keyed, kept, key, Text, temporary } from "../../../asm/core";

/** The length of each byte's Huffman code, and last of the end mark (RFC 7541, appendix B). The code is canonical. */
// biome-ignore format: 32 to a line
const CODE_LENGTHS: StaticArray<u8> = [
  13, 23, 28, 28, 28, 28, 28, 28, 28, 24, 30, 28, 28, 30, 28, 28, 28, 28, 28, 28, 28, 28, 30, 28, 28, 28, 28, 28, 28, 28, 28, 28,
  6, 10, 10, 12, 13, 6, 8, 11, 10, 10, 8, 11, 8, 6, 6, 6, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7, 8, 15, 6, 12, 10,
  13, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 8, 7, 8, 13, 19, 13, 14, 6,
  15, 5, 6, 5, 6, 5, 6, 6, 6, 5, 7, 7, 6, 6, 6, 5, 6, 7, 6, 5, 5, 6, 7, 7, 7, 7, 7, 15, 11, 14, 13, 28,
  20, 22, 20, 20, 22, 22, 22, 23, 22, 23, 23, 23, 23, 23, 24, 23, 24, 24, 22, 23, 24, 23, 23, 23, 23, 21, 22, 23, 22, 23, 23, 24,
  22, 21, 20, 22, 22, 23, 23, 21, 23, 22, 22, 24, 21, 22, 23, 23, 21, 21, 22, 21, 23, 22, 23, 23, 20, 22, 22, 22, 23, 22, 22, 23,
  26, 26, 20, 19, 22, 23, 22, 25, 26, 26, 26, 27, 27, 26, 24, 25, 19, 21, 26, 27, 27, 26, 27, 24, 21, 21, 26, 26, 28, 27, 27, 27,
  20, 24, 20, 21, 22, 21, 21, 23, 22, 22, 25, 25, 24, 24, 26, 23, 26, 27, 26, 26, 27, 27, 27, 27, 27, 28, 27, 27, 27, 27, 27, 26,
  30,
];
const LONGEST_CODE = 30;
const codeCounts = new StaticArray<i32>(LONGEST_CODE + 1);
const symbols: i32[] = [];
for (let length = 1; length <= LONGEST_CODE; length++) {
  for (let symbol = 0; symbol < CODE_LENGTHS.length; symbol++) {
    if (i32(CODE_LENGTHS[symbol]) !== length) continue;
    codeCounts[length]++;
    symbols.push(symbol);
  }
}

function decodeHuffman(coded: Bytes): Bytes {
  const text = Text.create(2 * coded.length);
  let code = 0;
  let length = 0;
  let shorter = 0;
  for (let bit = 0; bit < 8 * coded.length; bit++) {
    code = (code << 1) | ((coded.at(bit >> 3) >> (~bit & 7)) & 1);
    const count = codeCounts[++length];
    if (code < count) {
      text.byte(symbols[shorter + code]);
      code = length = shorter = 0;
    } else {
      shorter += count;
      code -= count;
    }
  }
  return text;
}

/** An integer that starts in the low `bits` of the next byte. A huge one comes out as 2^30. */
export function takeInteger(packet: Cursor, bits: i32): i32 {
  const most = (1 << bits) - 1;
  let value = i64(packet.u8() & most);
  if (value < most) return i32(value);
  for (let shift: i64 = 0, byte = 0x80; byte & 0x80 && packet.ok; shift = min<i64>(shift + 7, 35)) {
    byte = packet.u8();
    value = min<i64>(value + (i64(byte & 0x7f) << shift), 1 << 30);
  }
  return i32(value);
}

/** A string whose length starts in the low `bits` of the next byte. The bit above them says whether it is coded. */
export function takeString(packet: Cursor, bits: i32): Bytes {
  const isCoded = (packet.u8At(0) >> bits) & 1;
  const bytes = packet.bytes(takeInteger(packet, bits));
  return isCoded ? decodeHuffman(bytes) : bytes;
}

/** Either part is null where it comes from a table entry that the capture lacks. */
@unmanaged
export class Header {
  name: Bytes | null;
  value: Bytes | null;

  static of(name: Bytes | null, value: Bytes | null): Header {
    const header = temporary<Header>();
    header.name = name;
    header.value = value;
    return header;
  }
}

/** Entries are separated by "|" or a new line; each is a name, and after a space its value if it has one. */
export class StaticTable {
  private entries: string[] = [];

  constructor(private readonly text: string) {}

  at(index: i32): Header {
    if (this.entries.length === 0) this.entries = this.text.replaceAll("\n", "|").split("|");
    if (u32(index) >= u32(this.entries.length)) return Header.of(null, null);
    const entry = Text.create().add(this.entries[index]);
    return Header.of(entry.before(0x20), entry.after(0x20));
  }
}

const entries = new Keyed<Header>();

/**
 * Entries are numbered in the order of their insertion and never evicted, so that a frame can be dissected alone: it
 * only needs to know how many there were. A valid header block never refers to an entry that its peers have evicted.
 */
@unmanaged
export class DynamicTable {
  count: i32;

  at(number: i32): Header {
    const entry = entries.get(key().record(this).number(number));
    return entry ? entry : Header.of(null, null);
  }

  /** For the first pass. A part that `isKept` comes from an earlier entry, which is shared rather than copied. */
  insert(header: Header, isNameKept: bool, isValueKept: bool = false): void {
    const entry = kept<Header>();
    const name = header.name;
    const value = header.value;
    entry.name = name && !isNameKept ? name.keep() : name;
    entry.value = value && !isValueKept ? value.keep() : value;
    entries.set(
      key()
        .record(this)
        .number(this.count++),
      entry,
    );
  }
}
