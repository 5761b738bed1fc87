// Header lines as HTTP, SIP, RTSP, mail and MIME have them: "Name: value", up to an empty line.
//
//   const headers = new Headers();
//   const HOST = headers.add("Host", foo.string("host", "Host"));
//   for (const line = HeaderLine.create(); line.next(packet); ) {
//     if (headers.read(packet, line) === HOST) host = line.value.slice(0);
//   }
import { Bytes, Cursor, Field, temporary } from "../../asm/core";
import { isBlank, LINE_FEED, RETURN } from "./text";

const COLON = 0x3a;
const BUCKETS = 256;

/** A header, with the lines that continue it. Its views change with the next one: keep or record `slice(0)` of them. */
@unmanaged
export class HeaderLine {
  /** Empty if there is no colon. */
  name: Bytes;
  /** Without the blanks around it. */
  value: Bytes;
  /** All of it, with its line ending. */
  whole: Bytes;
  /** Where it starts in the cursor. */
  offset: i32;

  static create(): HeaderLine {
    const line = temporary<HeaderLine>();
    line.name = temporary<Bytes>();
    line.value = temporary<Bytes>();
    line.whole = temporary<Bytes>();
    return line;
  }

  /** Moves past the next header. At an empty line, which it does not move past, or at the end, it returns false. */
  next(packet: Cursor): bool {
    const first = packet.u8At(0);
    if (packet.captured === 0 || first === LINE_FEED || (first === RETURN && packet.u8At(1) === LINE_FEED))
      return false;
    let length = 0;
    do {
      const end = packet.indexOf(LINE_FEED, length);
      length = end < 0 ? packet.captured : end + 1;
    } while (isBlank(packet.u8At(length)));
    const whole = this.whole;
    this.offset = packet.offset;
    whole.data = packet.data + packet.position;
    whole.length = length;
    const colon = whole.indexOf(COLON);
    let from = colon + 1;
    let to = length;
    while (to > from && u32(whole.at(to - 1)) <= 0x20) to--;
    while (from < to && u32(whole.at(from)) <= 0x20) from++;
    this.name.data = whole.data;
    this.name.length = max(colon, 0);
    while (isBlank(this.name.at(this.name.length - 1))) this.name.length--;
    this.value.data = whole.data + from;
    this.value.length = to - from;
    packet.skip(length);
    return packet.ok;
  }
}

class Entry {
  constructor(
    readonly name: string,
    readonly field: Field,
    readonly next: Entry | null,
  ) {}
}

function bucketOf(length: i32, first: i32, last: i32): i32 {
  return (length * 31 + (first | 0x20) * 7 + (last | 0x20)) & (BUCKETS - 1);
}

/** The fields of a protocol's headers, by name in any case. */
export class Headers {
  private readonly buckets: StaticArray<Entry | null> = new StaticArray<Entry | null>(BUCKETS);

  /** A field may be added under several names. */
  add(name: string, field: Field): Field {
    const bucket = bucketOf(name.length, name.charCodeAt(0), name.charCodeAt(name.length - 1));
    this.buckets[bucket] = new Entry(name, field, this.buckets[bucket]);
    return field;
  }

  find(name: Bytes): Field | null {
    let entry = unchecked(this.buckets[bucketOf(name.length, name.at(0), name.at(name.length - 1))]);
    while (entry && !name.isCaseless(entry.name)) entry = entry.next;
    return entry ? entry.field : null;
  }

  /** Records the header as its field, over the whole line, and returns that field. Without one it does nothing. */
  read(packet: Cursor, line: HeaderLine): Field | null {
    const field = this.find(line.name);
    if (!field) return null;
    if (field.holdsBytes) packet.addBytesAt(field, line.value.slice(0), line.offset, line.whole.length);
    else if (line.value.toNumber() >= 0) packet.addAt(field, line.value.toNumber(), line.offset, line.whole.length);
    return field;
  }
}

/** How far ahead the empty line ends that closes the headers at the cursor, or -1 if it has not come. */
export function findHeadersEnd(packet: Cursor): i32 {
  for (let at = 0; ; ) {
    const first = packet.u8At(at);
    if (first === LINE_FEED) return at + 1;
    if (first === RETURN && packet.u8At(at + 1) === LINE_FEED) return at + 2;
    at = packet.indexOf(LINE_FEED, at) + 1;
    if (at === 0) break;
  }
  return -1;
}
