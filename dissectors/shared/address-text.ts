// Addresses that protocols spell as text.
import { Address, Bytes, NO_ADDRESS } from "../../asm/core";

const DOT = 0x2e;
const COLON = 0x3a;

function parseIpv4(text: Bytes): Address {
  let value: u32 = 0;
  let rest = text;
  for (let i = 0; i < 4; i++, rest = rest.after(DOT)) {
    const byte = (i < 3 ? rest.before(DOT) : rest).toNumber();
    if (byte < 0 || byte > 0xff) return NO_ADDRESS;
    value = (value << 8) | u32(byte);
  }
  return Address.ipv4(value);
}

/** Writes groups of hex digits into `bytes` from `start` on, and tells whether they are such. */
function parseGroups(text: Bytes, bytes: Bytes, start: i32): bool {
  for (let rest = text, at = start; rest.length > 0; rest = rest.after(COLON), at += 2) {
    const group = rest.before(COLON).toNumber(16);
    if (group < 0 || group > 0xffff) return false;
    bytes.set(at, i32(group >> 8));
    bytes.set(at + 1, i32(group));
  }
  return true;
}

function countGroups(text: Bytes): i32 {
  let count = 0;
  for (let rest = text; rest.length > 0; rest = rest.after(COLON)) count++;
  return count;
}

/** An IPv4 or IPv6 address, or NO_ADDRESS for a name. */
export function parseAddress(text: Bytes): Address {
  if (text.indexOf(COLON) < 0) return parseIpv4(text);
  const gap = text.indexOfText("::");
  const head = gap < 0 ? text : text.slice(0, gap);
  const tail = text.slice(gap < 0 ? text.length : gap + 2);
  const count = countGroups(head) + countGroups(tail);
  if (gap < 0 ? count !== 8 : count > 7) return NO_ADDRESS;
  const bytes = Bytes.allocate(16);
  for (let i = 0; i < 16; i++) bytes.set(i, 0);
  const isValid = parseGroups(head, bytes, 0) && parseGroups(tail, bytes, 16 - 2 * countGroups(tail));
  return isValid ? Address.from(bytes) : NO_ADDRESS;
}
