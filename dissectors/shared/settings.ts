// Preferences that hold a table, in the form of tshark's `-o uat:…`: rows of quoted cells with commas between them.
import { Bytes, hexValue, Text } from "../../asm/core";

const QUOTE = 0x22;
const COMMA = 0x2c;

/** For set-up. A cell that no comma follows ends its row. */
export function parseRows(text: string): string[][] {
  const rows: string[][] = [];
  let row: string[] = [];
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at)) {
    let cell = "";
    for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
      const isEscape = text.startsWith("\\x", at);
      cell += isEscape ? String.fromCharCode(i32.parse(text.substring(at + 2, at + 4), 16)) : text.charAt(at);
      if (isEscape) at += 3;
    }
    row.push(cell);
    for (at++; text.charCodeAt(at) === 0x20; ) at++;
    if (text.charCodeAt(at) === COMMA) continue;
    rows.push(row);
    row = [];
  }
  return rows;
}

/** The bytes that hex digits spell. Other characters are passed over. */
export function bytesFromHex(digits: string): Bytes {
  const bytes = Text.create();
  let pending = -1;
  for (let i = 0; i < digits.length; i++) {
    const digit = hexValue(digits.charCodeAt(i));
    if (digit < 0) continue;
    if (pending >= 0) bytes.byte((pending << 4) | digit);
    pending = pending < 0 ? digit : -1;
  }
  return bytes;
}
