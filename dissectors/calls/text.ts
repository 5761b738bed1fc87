// What SIP, SDP and RTSP share of their syntax.
import { Bytes, Cursor, continueAfter, Field, FieldType, Framing, NEED_MORE, temporary } from "../../asm/core";
import { addPart, isTokenCharacter, LINE_FEED, offsetOf, SPACE } from "../shared/text";

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
const BACKSLASH = 0x5c;

const LONGEST_BODY: i64 = 1 << 24;
const LONGEST_LINE = 16384;
const LONGEST_METHOD = 20;

/** Where `sign` first stands outside quotes and angle brackets, or the text's length. */
export function indexOutsideQuotes(text: Bytes, sign: i32): i32 {
  let closer = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.at(at);
    if (closer === QUOTE && character === BACKSLASH) at++;
    else if (closer) closer = character === closer ? 0 : closer;
    else if (character === sign) return at;
    else if (character === QUOTE) closer = QUOTE;
    else if (character === LESS) closer = GREATER;
  }
  return text.length;
}

/** The members of a list, without the blanks around them. */
@unmanaged
export class Members {
  current: Bytes;
  private rest: Bytes;
  private separator: i32;

  static of(list: Bytes, separator: i32): Members {
    const members = temporary<Members>();
    members.rest = list;
    members.separator = separator;
    return members;
  }

  /** Moves to the next that is not empty. */
  next(): bool {
    while (this.rest.length > 0) {
      const end = indexOutsideQuotes(this.rest, this.separator);
      this.current = this.rest.slice(0, end).trim();
      this.rest = this.rest.slice(end + 1);
      if (this.current.length > 0) return true;
    }
    return false;
  }

  /** Of a member such as "name=value". */
  get name(): Bytes {
    return this.current.before(EQUALS).trim();
  }

  get value(): Bytes {
    return this.current.after(EQUALS).trim();
  }
}

/** `addPart` for a field of text or of a number. An empty part, or one that spells no number, is left out. */
export function addValue(packet: Cursor, field: Field | null, part: Bytes): void {
  if (!field || part.length === 0) return;
  if (field.type !== FieldType.Unsigned) addPart(packet, field, part);
  else if (part.toNumber() >= 0) packet.addAt(field, part.toNumber(), offsetOf(packet, part), part.length);
}

/** Gives the fields the first members of a list, in order. */
export function addValues(packet: Cursor, fields: Array<Field | null>, list: Bytes, separator: i32 = SPACE): void {
  const members = Members.of(list, separator);
  for (let i = 0; i < fields.length && members.next(); i++) addValue(packet, fields[i], members.current);
}

/** Zero if the text is none. */
export function parsePort(text: Bytes): i32 {
  const port = text.toNumber();
  return port > 0 && port <= 0xffff ? i32(port) : 0;
}

/** The length of the word in capitals that a request starts with, or zero. */
export function methodLength(packet: Cursor): i32 {
  if (u32(packet.u8At(0) - 0x41) >= 26) return 0;
  let length = 1;
  while (length < LONGEST_METHOD && isTokenCharacter(packet.u8At(length))) length++;
  return packet.u8At(length) === SPACE ? length : 0;
}

/** Whether the cursor holds text in which no line has ended yet. */
export function isUnfinishedLine(packet: Cursor): bool {
  return u32(packet.u8At(0) - 0x41) < 26 && packet.indexOf(LINE_FEED) < 0 && packet.line.isPrintable;
}

/** Measures lines up to an empty one, and a body of the length that they give. */
export function measureHeadAndBody(packet: Cursor): i32 {
  const length = packet.indexOf(LINE_FEED) + 1;
  if (length === 0) return packet.remaining > LONGEST_LINE ? packet.remaining : NEED_MORE;
  const line = packet.line;
  if (line.length === 0) return length + i32(Framing.state);
  const name = line.before(COLON).trim();
  if (name.isCaseless("Content-Length") || name.isCaseless("l"))
    Framing.state = min(max(line.after(COLON).trim().toNumber(), 0), LONGEST_BODY);
  return continueAfter(length);
}
