// Packets that Linux's netfilter has logged (LINKTYPE_NFLOG).
import { Cursor, linkTypes, protocol } from "../../asm/core";
import { ETHER_TYPE_NAMES, etherTypes } from "../base/tables";
import { Contents } from "../shared/layout";

const nflog = protocol("nflog", "Linux Netfilter NFLOG");
const FAMILY = nflog.uint8("family", "Family").named("2 IPv4; 3 ARP; 7 Bridge; 10 IPv6");
const VERSION = nflog.uint8("version", "Version");
const RESOURCE = nflog.uint16("res_id", "Resource ID");
const ATTRIBUTE = nflog.bytes("tlv", "Attribute");
const LENGTH = nflog.uint16("tlv_length", "Length");
const TYPE = nflog
  .uint16("tlv_type", "Type")
  .mask(0x7fff)
  .named(`
  1 Packet header; 2 Mark; 3 Timestamp; 4 Input device; 5 Output device; 6 Physical input device
  7 Physical output device; 8 Hardware address; 9 Payload; 10 Prefix; 11 User; 12 Sequence; 13 Global sequence
  14 Group; 15 Hardware type; 16 Hardware header; 17 Hardware header length`);
const TIME = nflog.time("timestamp", "Timestamp");

const PAYLOAD = 9;
const HEADER = 4;

function readTime(value: Cursor): void {
  value.put(TIME, value.u64At(0) * 1_000_000_000 + value.u64At(8) * 1000, 16);
}

const CONTENTS = new Contents(nflog.bytes("tlv_value", "Value"))
  .fields(1, [
    nflog.uint16("protocol", "Protocol").hex().named(ETHER_TYPE_NAMES),
    nflog.uint8("hook", "Hook").named("0 Pre-routing; 1 Input; 2 Forward; 3 Output; 4 Post-routing"),
  ])
  .reader(3, readTime)
  .fields(4, [nflog.uint32("ifindex_indev", "Input device")])
  .fields(5, [nflog.uint32("ifindex_outdev", "Output device")])
  .fields(6, [nflog.uint32("ifindex_physindev", "Physical input device")])
  .fields(7, [nflog.uint32("ifindex_physoutdev", "Physical output device")])
  .fields(PAYLOAD, [])
  .fields(10, [nflog.string("prefix", "Prefix")])
  .fields(11, [nflog.int32("uid", "User")])
  .fields(14, [nflog.int32("gid", "Group")]);

function dissect(packet: Cursor): void {
  const family = packet.read(FAMILY);
  packet.read(VERSION);
  packet.read(RESOURCE);
  // Lengths and types are in the byte order of the host that captured, and the first type is a small one.
  packet.littleEndian = packet.u8At(2) !== 0;
  let payload: Cursor | null = null;
  let etherType = family === 2 ? 0x0800 : family === 10 ? 0x86dd : 0;
  while (packet.more) {
    const attribute = packet.branch(ATTRIBUTE, max(packet.u16At(0), HEADER));
    if (attribute.read(LENGTH) < HEADER) attribute.fail();
    const type = attribute.read(TYPE);
    attribute.littleEndian = false;
    if (type === PAYLOAD) payload = attribute.rest();
    if (type === 1 && etherType === 0) etherType = attribute.u16At(0);
    CONTENTS.read(attribute, type);
    packet.align(4);
  }
  packet.coverPayload();
  if (payload) etherTypes.dispatch(etherType, payload);
}

linkTypes.register(239, nflog.dissector(dissect));
