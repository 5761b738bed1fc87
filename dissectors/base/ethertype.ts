// What follows a type-or-length field, wherever that stands (IEEE 802.3, clause 3.2.6).
import { Cursor, handOffAsData, link, Path, protocol } from "../../asm/core";
import { etherTypes } from "./tables";

export const ethertype = protocol("ethertype", "Ethertype");
const LLC = link("llc");

export const MAX_FRAME_LENGTH = 1500;
export const MIN_ETHER_TYPE = 0x600;

/** Hands the payload on by its ethertype. The cursor is then at whatever the payload's protocol did not claim. */
export function handOffEtherType(packet: Cursor, type: i32): void {
  Path.add(ethertype);
  if (etherTypes.handOff(type, packet)) return;
  packet.info.separate(", ").add("Ethertype ").hex(type, 4);
  handOffAsData(packet);
}

/** Hands on the `length` bytes of an 802.3 frame, and moves past them. */
export function handOffLlc(packet: Cursor, length: i32): void {
  packet.endHeader();
  const payload = packet.take(min(length, packet.remaining));
  // Novell's raw 802.3 frames start with 0xffff, and have no LLC header.
  if (payload.u16At(0) !== 0xffff && LLC.handOff(payload)) return;
  packet.info.separate(", ").add("IEEE 802.3 frame");
  handOffAsData(payload);
}
