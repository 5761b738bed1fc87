// The tag, length and value that all of BER is made of (X.690, section 8.1). ber.ts builds schemas on this.
import { Bytes, Cursor, isDigit, NEED_MORE, temporary, timeFromDate } from "../../asm/core";

/** A tag is one of these classes plus its number. */
export const UNIVERSAL = 0;
export const APPLICATION = 1 << 28;
export const CONTEXT = 2 << 28;
export const TAG_NUMBER = APPLICATION - 1;

export enum Tag {
  Boolean = 1,
  Integer = 2,
  BitString = 3,
  OctetString = 4,
  Null = 5,
  Oid = 6,
  Enumerated = 10,
  Utf8String = 12,
  Sequence = 16,
  Set = 17,
  NumericString = 18,
  PrintableString = 19,
  TeletexString = 20,
  Ia5String = 22,
  UtcTime = 23,
  GeneralizedTime = 24,
  GraphicString = 25,
  VisibleString = 26,
  GeneralString = 27,
  UniversalString = 28,
  BmpString = 30,
}

const INDEFINITE = -1;
const TOO_LONG = 1 << 30;

/** The header of an element. */
@unmanaged
export class Element {
  tag: i32;
  isConstructed: bool;
  headerLength: i32;
  contentLength: i32;
  /** Of the whole: header, content, and the end mark of an indefinite length. */
  length: i32;
}

function parseHeader(packet: Cursor, ahead: i32, element: Element): void {
  const first = packet.u8At(ahead);
  let at = ahead + 1;
  let number = first & 0x1f;
  if (number === 0x1f) {
    number = 0;
    do number = (number << 7) | (packet.u8At(at) & 0x7f);
    while (packet.u8At(at++) & 0x80 && at < ahead + 5);
  }
  let length = packet.u8At(at++);
  if (length === 0x80) length = INDEFINITE;
  else if (length > 0x80) {
    const end = at + (length & 0x7f);
    for (length = 0; at < end; at++) length = length >= TOO_LONG >> 8 ? TOO_LONG : (length << 8) | packet.u8At(at);
  }
  element.tag = ((first >> 6) << 28) | number;
  element.isConstructed = (first & 0x20) !== 0;
  element.headerLength = at - ahead;
  element.contentLength = length;
}

/** The header at the cursor, which does not move. It never fails: a length may be more than there is. */
export function elementAt(packet: Cursor): Element {
  const element = temporary<Element>();
  parseHeader(packet, 0, element);
  element.length = element.headerLength + element.contentLength;
  if (element.contentLength !== INDEFINITE) return element;
  const inner = temporary<Element>();
  let at = element.headerLength;
  let open = 1;
  while (open > 0 && at + 2 <= packet.captured && packet.ok) {
    parseHeader(packet, at, inner);
    if (inner.contentLength === INDEFINITE) open++;
    else if (inner.tag === 0 && inner.contentLength === 0) open--;
    at += inner.headerLength + max(inner.contentLength, 0);
  }
  element.length = open > 0 ? max(at, packet.remaining) + 2 : at;
  element.contentLength = element.length - element.headerLength - 2;
  return element;
}

/** A cursor over the content of the element at the cursor, which moves past the element. */
export function takeContent(packet: Cursor, element: Element = elementAt(packet)): Cursor {
  packet.require(element.headerLength);
  return packet.take(element.length).slice(element.headerLength, element.contentLength);
}

/** For `framedBy`: messages that are one element each. */
export function measureElement(packet: Cursor): i32 {
  const element = elementAt(packet);
  const isOpen =
    packet.u8At(element.headerLength - 1) === 0x80 && element.length > element.headerLength + element.contentLength;
  return element.headerLength > packet.remaining || (isOpen && element.length > packet.remaining)
    ? NEED_MORE
    : element.length;
}

/** The lowest 64 bits of an INTEGER's content. */
export function integerOf(content: Bytes, isSigned: bool = true): i64 {
  let value: i64 = isSigned && content.at(0) & 0x80 ? -1 : 0;
  for (let i = max(content.length - 8, 0); i < content.length; i++) value = (value << 8) | content.at(i);
  return value;
}

function digitsAt(text: Bytes, at: i32): i32 {
  return isDigit(text.at(at)) && isDigit(text.at(at + 1)) ? (text.at(at) - 0x30) * 10 + text.at(at + 1) - 0x30 : 0;
}

/** A GeneralizedTime, or a UTCTime with its two-digit year (RFC 5280, section 4.1.2.5), in nanoseconds since 1970. */
export function timeOf(text: Bytes, hasCentury: bool): i64 {
  const short = digitsAt(text, 0);
  const year = hasCentury ? short * 100 + digitsAt(text, 2) : short + (short < 50 ? 2000 : 1900);
  const date = text.slice(hasCentury ? 4 : 2);
  let end = 0;
  while (isDigit(date.at(end))) end++;
  const clock = date.slice(0, end);
  let time = timeFromDate(
    year,
    digitsAt(clock, 0),
    digitsAt(clock, 2),
    digitsAt(clock, 4),
    digitsAt(clock, 6),
    digitsAt(clock, 8),
  );
  if (date.at(end) === 0x2e || date.at(end) === 0x2c) {
    for (let unit = 100_000_000; isDigit(date.at(++end)); unit /= 10) time += i64(date.at(end) - 0x30) * unit;
  }
  const zone = i64(digitsAt(date, end + 1) * 60 + digitsAt(date, end + 3)) * 60_000_000_000;
  return date.at(end) === 0x2b ? time - zone : date.at(end) === 0x2d ? time + zone : time;
}
