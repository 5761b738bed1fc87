// What Windows' protocols are made of: its times, fixed structures, linked lists and security tokens.
import { Cursor, Field, FieldType, Frame, link, Protocol } from "../../asm/core";
import { Layout } from "../shared/layout";

const TICKS_BEFORE_1970: i64 = 116_444_736_000_000_000;
const TICK_NANOSECONDS: i64 = 100;
const FILE_TIME_SIZE = 8;

const gssApi = link("gss-api");
const ntlmssp = link("ntlmssp");

/** A FILETIME ([MS-DTYP] 2.3.3), for `readStructure` or `readFileTime`. */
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

/** Fields of fixed size, among them FILETIMEs. Null stands for a byte that is not shown. */
export function readStructure(packet: Cursor, layout: Layout): void {
  for (let i = 0; i < layout.length; i++) {
    const field = unchecked(layout[i]);
    if (!field) packet.skip(1);
    else if (field.size === FILE_TIME_SIZE && field.type === FieldType.AbsoluteTime) readFileTime(packet, field);
    else packet.read(field);
  }
}

/** Takes the next of a list of entries that each start with the distance to the one after, or with zero. */
export function takeEntry(list: Cursor): Cursor {
  const distance = list.u32At(0);
  return list.take(distance > 0 && distance < u32(list.remaining) ? distance : list.remaining);
}

/** Hands on what remains as a token of GSS-API or of bare NTLM. */
export function embedSecurityToken(token: Cursor): void {
  if (token.captured > 0) (token.startsWith("NTLMSSP") ? ntlmssp : gssApi).embed(token);
}

export function mayChangeState(): bool {
  return Frame.firstPass && !Frame.quoted;
}
