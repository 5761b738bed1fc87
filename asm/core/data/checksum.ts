import { Address } from "./address";
import { Bytes } from "./bytes";

/** The values of every `*.checksum.status` field. */
export enum ChecksumStatus {
  Bad,
  Good,
  Unverified,
  NotPresent,
  Illegal,
}

export const CHECKSUM_STATUSES = "0 Bad; 1 Good; 2 Unverified; 3 Not present; 4 Illegal";

function fold(sum: u64): u32 {
  let rest = sum;
  while (rest > 0xffff) rest = (rest & 0xffff) + (rest >> 16);
  return u32(rest);
}

/** RFC 1071. It is zero over data that holds its own right checksum. */
export function internetChecksum(bytes: Bytes, initial: u32 = 0): i32 {
  let sum: u64 = 0;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) sum += load<u32>(bytes.data + at);
  sum += bytes.at(at) | (bytes.at(at + 1) << 8) | (bytes.at(at + 2) << 16);
  return ~fold(u64(bswap(fold(sum)) >> 16) + initial) & 0xffff;
}

/** What the checksum field should have held, given what it holds and what `internetChecksum` came to. */
export function correctedChecksum(held: i32, result: i32): i32 {
  const corrected = fold(held + result);
  return corrected === 0xffff ? 0 : corrected;
}

/** The `initial` value for a checksum that covers the IPv4 or IPv6 pseudo-header. */
export function pseudoHeaderSum(source: Address, destination: Address, protocol: i32, length: i32): u32 {
  return fold(source.high) + fold(source.low) + fold(destination.high) + fold(destination.low) + protocol + length;
}

/** A reflected 32-bit CRC. */
export class Crc32 {
  private table: StaticArray<u32> = new StaticArray<u32>(0);

  constructor(private readonly polynomial: u32) {}

  of(bytes: Bytes): u32 {
    if (this.table.length === 0) this.fillTable();
    const table = this.table;
    let crc: u32 = 0xffffffff;
    for (let i = 0; i < bytes.length; i++) crc = unchecked(table[(crc ^ bytes.at(i)) & 0xff]) ^ (crc >> 8);
    return ~crc;
  }

  private fillTable(): void {
    this.table = new StaticArray<u32>(256);
    for (let byte: u32 = 0; byte < 256; byte++) {
      let crc = byte;
      for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ this.polynomial : crc >> 1;
      this.table[byte] = crc;
    }
  }
}

/** IEEE 802.3. */
export const crc32 = new Crc32(0xedb88320);
