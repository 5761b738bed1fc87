// RPL's control messages, without security (RFC 6550, section 6).
import { Cursor, Field } from "../../../asm/core";
import { DATA, icmpv6, RESERVED, readPrefix } from "./icmpv6-shared";

function flags(name: string, parts: Field[]): Field {
  return icmpv6.uint8(`rpl.${name}.flag`, "Flags").hex().bits(parts);
}

const SOLICITATION_FLAGS = icmpv6.uint8("rpl.dis.flags", "Flags");
const INFORMATION = [
  icmpv6.uint8("rpl.dio.instance", "Instance"),
  icmpv6.uint8("rpl.dio.version", "Version"),
  icmpv6.uint16("rpl.dio.rank", "Rank"),
  flags("dio", [
    icmpv6.flag("rpl.dio.flag.g", "Grounded", 0x80),
    icmpv6.flag("rpl.dio.flag.0", "Zero", 0x40),
    icmpv6
      .uint8("rpl.dio.flag.mop", "Mode of operation")
      .hex()
      .mask(0x38)
      .named("0 No downward routes; 1 Non-storing; 2 Storing; 3 Storing with multicast"),
    icmpv6.uint8("rpl.dio.flag.preference", "Preference").mask(0x07),
  ]),
  icmpv6.uint8("rpl.dio.dtsn", "Trigger sequence number"),
  icmpv6.uint8("rpl.dio.flag", "Flags").hex(),
];
const INFORMATION_ID = icmpv6.ipv6("rpl.dio.dagid", "DODAG id");
const DESTINATION_INSTANCE = icmpv6.uint8("rpl.dao.instance", "Instance");
const DESTINATION_FLAGS = flags("dao", [
  icmpv6.flag("rpl.dao.flag.k", "Acknowledgment wanted", 0x80),
  icmpv6.flag("rpl.dao.flag.d", "Has a DODAG id", 0x40),
  icmpv6.uint8("rpl.dao.flag.rsv", "Reserved").mask(0x3f),
]);
const DESTINATION_SEQUENCE = icmpv6.uint8("rpl.dao.sequence", "Sequence number");
const DESTINATION_ID = icmpv6.ipv6("rpl.dao.dodagid", "DODAG id");
const ACKNOWLEDGMENT = [
  icmpv6.uint8("rpl.daoack.instance", "Instance"),
  flags("daoack", [
    icmpv6.flag("rpl.daoack.flag.d", "Has a DODAG id", 0x80),
    icmpv6.uint8("rpl.daoack.flag.rsv", "Reserved").mask(0x7f),
  ]),
  icmpv6.uint8("rpl.daoack.sequence", "Sequence number"),
  icmpv6.uint8("rpl.daoack.status", "Status"),
];
const ACKNOWLEDGMENT_ID = icmpv6.ipv6("rpl.daoack.dodagid", "DODAG id");

const OPTION = icmpv6.group("opt", "Option");
const TYPE = icmpv6.uint8("rpl.opt.type", "Type").named(`
  0 Pad1; 1 PadN; 2 Metric container; 3 Route information; 4 DODAG configuration; 5 Target; 6 Transit information
  7 Solicited information; 8 Prefix information; 9 Target descriptor
`);
const LENGTH = icmpv6.uint8("rpl.opt.length", "Length");
const PADDING = icmpv6.group("rpl.opt.padn", "Padding");
const CONFIGURATION = [
  flags("opt.config", [
    icmpv6.uint8("rpl.opt.config.reserved", "Reserved").mask(0xf0),
    icmpv6.flag("rpl.opt.config.auth", "Authentication", 0x08),
    icmpv6.uint8("rpl.opt.config.pcs", "Path control size").mask(0x07),
  ]),
  icmpv6.uint8("rpl.opt.config.interval_double", "Interval doublings"),
  icmpv6.uint8("rpl.opt.config.interval_min", "Least interval"),
  icmpv6.uint8("rpl.opt.config.redundancy", "Redundancy"),
  icmpv6.uint16("rpl.opt.config.max_rank_inc", "Greatest rank increase"),
  icmpv6.uint16("rpl.opt.config.min_hop_rank_inc", "Least rank increase per hop"),
  icmpv6.uint16("rpl.opt.config.ocp", "Objective code point"),
  icmpv6.uint8("rpl.opt.config.rsv", "Reserved"),
  icmpv6.uint8("rpl.opt.config.def_lifetime", "Default lifetime"),
  icmpv6.uint16("rpl.opt.config.lifetime_unit", "Lifetime unit").unit("seconds"),
];
const TARGET_FLAGS = icmpv6.group("rpl.opt.target.flag", "Flags");
const TARGET_LENGTH = icmpv6.uint8("rpl.opt.target.prefix_length", "Prefix length");
const TARGET = icmpv6.ipv6("rpl.opt.target.prefix", "Target");
const TRANSIT = [
  flags("opt.transit", [
    icmpv6.flag("rpl.opt.transit.flag.e", "External", 0x80),
    icmpv6.uint8("rpl.opt.transit.flag.rsv", "Reserved").mask(0x7f),
  ]),
  icmpv6.uint8("rpl.opt.transit.pathctl", "Path control"),
  icmpv6.uint8("rpl.opt.transit.pathseq", "Path sequence"),
  icmpv6.uint8("rpl.opt.transit.pathlifetime", "Path lifetime"),
];
const PARENT = icmpv6.ipv6("rpl.opt.transit.parent", "Parent");
const DESCRIPTOR = icmpv6.uint32("rpl.opt.targetdesc.descriptor", "Descriptor").hex();

function dissectOption(option: Cursor, type: i32): void {
  if (type === 1) option.readRest(PADDING);
  else if (type === 4) option.readAll(CONFIGURATION);
  else if (type === 5) {
    option.readBytes(TARGET_FLAGS, 1);
    option.read(TARGET_LENGTH);
    readPrefix(option, TARGET, option.remaining);
  } else if (type === 6) {
    option.readAll(TRANSIT);
    if (option.remaining > 0) option.read(PARENT);
  } else if (type === 9) option.read(DESCRIPTOR);
  else option.readRest(DATA);
}

export function dissectRpl(packet: Cursor, code: i32): void {
  const flags = packet.u8At(1);
  if (code === 0) {
    packet.read(SOLICITATION_FLAGS);
    packet.readBytes(RESERVED, 1);
  } else if (code === 1) {
    packet.readAll(INFORMATION);
    packet.readBytes(RESERVED, 1);
    packet.read(INFORMATION_ID);
  } else if (code === 2) {
    packet.read(DESTINATION_INSTANCE);
    packet.read(DESTINATION_FLAGS);
    packet.readBytes(RESERVED, 1);
    packet.read(DESTINATION_SEQUENCE);
    if (flags & 0x40) packet.read(DESTINATION_ID);
  } else if (code === 3) {
    packet.readAll(ACKNOWLEDGMENT);
    if (flags & 0x80) packet.read(ACKNOWLEDGMENT_ID);
  } else packet.readRest(DATA);
  while (packet.more) {
    const option = packet.branch(OPTION, packet.u8At(0) === 0 ? 1 : 2 + packet.u8At(1));
    const type = option.read(TYPE);
    option.title.add(": ").name(TYPE, type);
    if (type !== 0 && option.read(LENGTH) > 0) dissectOption(option, type);
  }
}
