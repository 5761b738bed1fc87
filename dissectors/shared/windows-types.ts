// The types that Windows's protocols share (MS-DTYP).
import { Bytes, Cursor, Field, Text } from "../../asm/core";

const FILE_TIME_SIZE = 8;
const TICKS_UNTIL_1970: u64 = 116_444_736_000_000_000;
const NANOSECONDS_PER_TICK = 100;

/** A FILETIME (section 2.3.3), in a little-endian cursor. Zero, and what else a time field cannot hold, is shown as 1970. */
export function readFileTime(packet: Cursor, field: Field): void {
  const ticks = i64(packet.u64At(0) - TICKS_UNTIL_1970);
  const fits = ticks > i64.MIN_VALUE / NANOSECONDS_PER_TICK && ticks < i64.MAX_VALUE / NANOSECONDS_PER_TICK;
  packet.put(field, fits ? ticks * NANOSECONDS_PER_TICK : 0, FILE_TIME_SIZE);
}

const SID_HEADER_SIZE = 8;

/** A security identifier (section 2.4.2) as "S-1-5-…". */
export function addSid(text: Text, sid: Bytes): Text {
  let authority: u64 = 0;
  for (let at = 2; at < SID_HEADER_SIZE; at++) authority = (authority << 8) | sid.at(at);
  text.add("S-").decimal(sid.at(0)).add("-").unsigned(authority);
  const end = min(SID_HEADER_SIZE + 4 * sid.at(1), sid.length);
  for (let at = SID_HEADER_SIZE; at + 4 <= end; at += 4) {
    text.add("-").unsigned(u32(sid.at(at) | (sid.at(at + 1) << 8) | (sid.at(at + 2) << 16) | (sid.at(at + 3) << 24)));
  }
  return text;
}
