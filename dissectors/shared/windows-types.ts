// The types that Windows's protocols share (MS-DTYP).
import { Bytes, Cursor, Field, Protocol, Text } from "../../asm/core";

const TICKS_BEFORE_1970: i64 = 116_444_736_000_000_000;
const TICK_NANOSECONDS: i64 = 100;
export const FILE_TIME_SIZE = 8;

/** A FILETIME ([MS-DTYP] 2.3.3), for `readFileTime` in a little-endian cursor. */
export function fileTime(owner: Protocol, name: string, label: string): Field {
  return owner.time(name, label).sized(FILE_TIME_SIZE);
}

/** A time that is not given is the start of 1970, as in Wireshark. One that a field cannot hold is left out. */
export function readFileTime(packet: Cursor, field: Field): void {
  const ticks = i64(packet.u64At(0));
  if (ticks === 0 || ticks === i64.MAX_VALUE) {
    packet.put(field, 0, FILE_TIME_SIZE);
    packet.remark.add(ticks === i64.MAX_VALUE ? " (never)" : " (not given)");
  } else if (ticks > 0 && abs(ticks - TICKS_BEFORE_1970) < i64.MAX_VALUE / TICK_NANOSECONDS) {
    packet.put(field, (ticks - TICKS_BEFORE_1970) * TICK_NANOSECONDS, FILE_TIME_SIZE);
  } else packet.skip(FILE_TIME_SIZE);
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
