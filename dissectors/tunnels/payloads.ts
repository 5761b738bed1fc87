// The numbers by which VXLAN-GPE and NSH name what they carry (RFC 8300, section 9.1.6).
import { Cursor } from "../../asm/core";
import { etherTypes } from "../base/tables";

export const NEXT_PROTOCOL_NAMES = "1 IPv4; 2 IPv6; 3 Ethernet; 4 NSH; 5 MPLS";
export const BRIDGED_ETHERNET = 0x6558;

const ETHER_TYPES = [0, 0x0800, 0x86dd, BRIDGED_ETHERNET, 0x894f, 0x8847];

export function handOffNextProtocol(packet: Cursor, next: i32): void {
  etherTypes.dispatch(next < ETHER_TYPES.length ? ETHER_TYPES[next] : 0, packet);
}
