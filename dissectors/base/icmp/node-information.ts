// Node information queries (RFC 4620).
import { Cursor } from "../../../asm/core";
import { icmpv6, readNames } from "./icmpv6-shared";

const QUERY_TYPE = icmpv6
  .uint16("ni.qtype", "Query type")
  .named("0 No operation; 2 Node name; 3 Node addresses; 4 IPv4 addresses");
const FLAGS = icmpv6
  .uint16("ni.flag", "Flags")
  .hex()
  .bits([
    icmpv6.flag("ni.flag.g", "Global addresses", 0x20),
    icmpv6.flag("ni.flag.s", "Site-local addresses", 0x10),
    icmpv6.flag("ni.flag.l", "Link-local addresses", 0x08),
    icmpv6.flag("ni.flag.c", "IPv4-compatible and mapped addresses", 0x04),
    icmpv6.flag("ni.flag.a", "All unicast addresses", 0x02),
    icmpv6.flag("ni.flag.t", "Truncated", 0x01),
    icmpv6.uint16("ni.flag.rsv", "Reserved").hex().mask(0xffc0),
  ]);
const NONCE = icmpv6.uint64("ni.nonce", "Nonce").hex();
const SUBJECT_IPV6 = icmpv6.ipv6("ni.query.subject_ipv6", "Subject");
const SUBJECT_NAME = icmpv6.string("ni.query.subject_fqdn", "Subject");
const SUBJECT_IPV4 = icmpv6.ipv4("ni.query.subject_ipv4", "Subject");
const TTL = icmpv6.uint32("ni.reply.node_ttl", "Time to live");
const NAME = icmpv6.string("ni.reply.node_name", "Name");
const IPV6 = icmpv6.ipv6("ni.reply.node_address", "Address");
const IPV4 = icmpv6.ipv4("ni.reply.ipv4_address", "Address");

export function dissectNodeInformation(packet: Cursor, isQuery: bool, code: i32): void {
  const type = packet.read(QUERY_TYPE);
  packet.read(FLAGS);
  packet.read(NONCE);
  if (packet.remaining === 0) return;
  if (isQuery) {
    if (code === 1) readNames(packet, SUBJECT_NAME);
    else if (code <= 2) packet.read(code === 0 ? SUBJECT_IPV6 : SUBJECT_IPV4);
  } else if (type === 2) {
    packet.read(TTL);
    readNames(packet, NAME);
  } else if (type === 3 || type === 4) {
    while (packet.more) {
      packet.read(TTL);
      packet.read(type === 3 ? IPV6 : IPV4);
    }
  }
}
