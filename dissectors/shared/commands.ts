// Protocols whose commands and replies are lines of text: FTP, SMTP, POP, IMAP and IRC.
import { Bytes, Cursor, continueAfter, Field, isDigit } from "../../asm/core";
import { addPart, LINE_FEED, SPACE } from "./text";

export const CODE_LENGTH = 3;
const HYPHEN = 0x2d;

/** What the first digit of a reply's code says (RFC 959, section 4.2; RFC 5321, section 4.2.1). */
export enum Outcome {
  Preliminary = 1,
  Completed,
  Intermediate,
  TransientFailure,
  PermanentFailure,
}

/** The three digits that a reply's line starts with, or -1. */
export function replyCodeOf(line: Bytes): i32 {
  const hasCode = isDigit(line.at(0)) && isDigit(line.at(1)) && isDigit(line.at(2));
  return hasCode ? i32(line.slice(0, CODE_LENGTH).toNumber()) : -1;
}

export function outcomeOf(code: i32): Outcome {
  return code / 100;
}

export function isFailure(code: i32): bool {
  return outcomeOf(code) === Outcome.TransientFailure || outcomeOf(code) === Outcome.PermanentFailure;
}

/** Whether a line with a code says that more lines of its reply follow. */
export function continuesReply(line: Bytes): bool {
  return line.at(CODE_LENGTH) === HYPHEN;
}

/** What follows the code, and the space or hyphen behind it. */
export function replyTextOf(line: Bytes): Bytes {
  const isSeparated = continuesReply(line) || line.at(CODE_LENGTH) === SPACE;
  return line.slice(CODE_LENGTH + i32(isSeparated));
}

/** The first word of a line. */
export function verbOf(line: Bytes): Bytes {
  return line.before(SPACE);
}

/** What follows the first word and the spaces behind it. */
export function argumentOf(line: Bytes): Bytes {
  let at = verbOf(line).length;
  while (line.at(at) === SPACE) at++;
  return line.slice(at);
}

/** `addPart`, unless the part is empty. */
export function addPresent(packet: Cursor, field: Field, part: Bytes): void {
  if (part.length > 0) addPart(packet, field, part);
}

/** A measure for one line at a time. */
export function measureLine(packet: Cursor): i32 {
  const end = packet.indexOf(LINE_FEED);
  return end < 0 ? continueAfter(packet.remaining) : end + 1;
}

/** Adds the next line to the Info column: behind `lead` if it is the first of its message. */
export function describeLine(packet: Cursor, lead: string): void {
  if (packet.describing) packet.info.add(packet.offset === 0 ? lead : " | ").bytes(packet.line);
}
