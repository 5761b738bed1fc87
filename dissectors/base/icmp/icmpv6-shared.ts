// What the messages of ICMPv6 have in common.
import { Cursor, Field, protocol, Text } from "../../../asm/core";

export const icmpv6 = protocol("icmpv6", "Internet Control Message Protocol v6", "ICMPv6");
export const RESERVED = icmpv6.bytes("reserved", "Reserved");
export const DATA = icmpv6.bytes("data", "Data");

/** Reads the rest as an address, of which trailing zeros may be left out. */
export function readPrefix(packet: Cursor, field: Field, length: i32): void {
  const address = Text.create().bytes(packet.bytesAt(0, min(length, 16)));
  while (address.length < 16) address.byte(0);
  packet.putBytes(field, address, min(length, 16));
}

/** Reads names as DNS encodes them without compression, until the end or padding. */
export function readNames(packet: Cursor, field: Field): void {
  while (packet.more && packet.u8At(0) !== 0) {
    const name = Text.create();
    let length = 0;
    for (let size = packet.u8At(0); size > 0 && size < 64; size = packet.u8At(length)) {
      name.separate(".").bytes(packet.bytesAt(length + 1, size));
      length += 1 + size;
    }
    if (packet.u8At(length) !== 0) return;
    packet.putBytes(field, name, min(length + 1, packet.remaining));
  }
}
