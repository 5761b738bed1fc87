// Bidirectional Forwarding Detection (RFC 5880, section 4).
import { Cursor, protocol } from "../../asm/core";
import { udpPorts } from "../base/tables";
import { Contents, flagWord, Layout, Tlvs } from "../shared/layout";

const bfd = protocol("bfd", "BFD Control message", "BFD Control");
const VERSION = bfd.uint8("version", "Version").mask(0xe0);
const DIAGNOSTIC = bfd
  .uint8("diag", "Diagnostic")
  .hex()
  .mask(0x1f)
  .named(`
  0 None; 1 Detection time expired; 2 Echo failed; 3 Neighbour signalled down; 4 Forwarding plane reset; 5 Path down
  6 Concatenated path down; 7 Administratively down; 8 Reverse concatenated path down`);
const STATE = bfd.uint8("sta", "State").hex().mask(0xc0).named("0 AdminDown; 1 Down; 2 Init; 3 Up");
const FLAGS = flagWord(
  bfd,
  "flags",
  "Flags",
  1,
  "0x20 p Poll; 0x10 f Final; 0x08 c Independent of the control plane; 0x04 a Authenticated; 0x02 d Demand; 0x01 m Multipoint",
);
const SESSION = [
  bfd.uint8("detect_time_multiplier", "Detection multiplier"),
  bfd.uint8("message_length", "Length"),
  bfd.uint32("my_discriminator", "My discriminator").hex(),
  bfd.uint32("your_discriminator", "Your discriminator").hex(),
  bfd.uint32("desired_min_tx_interval", "Desired transmit interval").unit("µs"),
  bfd.uint32("required_min_rx_interval", "Required receive interval").unit("µs"),
  bfd.uint32("required_min_echo_interval", "Required echo interval").unit("µs"),
];
const KEY = bfd.uint8("auth.key", "Key ID");
const DIGEST: Layout = [
  KEY,
  null,
  bfd.uint32("auth.seq_num", "Sequence number").hex(),
  bfd.bytes("checksum", "Digest"),
];
const AUTHENTICATION = new Tlvs(
  bfd
    .uint8("auth.type", "Authentication")
    .named("1 Password; 2 Keyed MD5; 3 Meticulous keyed MD5; 4 Keyed SHA-1; 5 Meticulous keyed SHA-1"),
  bfd.uint8("auth.len", "Length"),
  new Contents()
    .fields(1, [KEY, bfd.string("auth.password", "Password")])
    .fields(2, DIGEST)
    .fields(3, DIGEST)
    .fields(4, DIGEST)
    .fields(5, DIGEST),
).inclusive();

const AUTHENTICATED = 0x04;

function dissect(packet: Cursor): void {
  packet.peek(VERSION);
  packet.info.add("Diag: ").name(DIAGNOSTIC, packet.read(DIAGNOSTIC)).add(", State: ").name(STATE, packet.peek(STATE));
  const flags = packet.read(FLAGS);
  packet.readAll(SESSION);
  if (flags & AUTHENTICATED) AUTHENTICATION.readOne(packet);
}

udpPorts.registerAll(
  [3784, 4784, 6784, 7784],
  bfd.dissector(dissect).when((packet: Cursor): bool => packet.u8At(0) >> 5 === 1),
);
