// What Windows' protocols are made of: its times, fixed structures, linked lists and security tokens.

import { Cursor, FieldType, link } from "../../asm/core";
import { Layout } from "../shared/layout";
import { FILE_TIME_SIZE, readFileTime } from "../shared/windows-types";

const gssApi = link("gss-api");
const ntlmssp = link("ntlmssp");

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
