// Security identifiers, access control lists and security descriptors ([MS-DTYP] 2.4).
import { Cursor, Text } from "../../../asm/core";
import { flagWord } from "../../shared/layout";
import { smb } from "../protocols";
import { flagsUnder } from "./access";

const REVISION = smb.uint16("/nt.sec_desc.revision", "Revision");
const CONTROL = flagWord(
  smb,
  "/nt.sec_desc.type",
  "Control",
  2,
  `0x8000 self_relative Self-relative; 0x4000 rm_control_valid Resource manager's bits are valid
  0x2000 sacl_protected SACL protected; 0x1000 dacl_protected DACL protected; 0x800 sacl_auto_inherited SACL inherited
  0x400 dacl_auto_inherited DACL inherited; 0x200 sacl_auto_inherit_req SACL to be inherited
  0x100 dacl_auto_inherit_req DACL to be inherited; 0x80 server_security Server security; 0x40 dacl_trusted DACL trusted
  0x20 sacl_defaulted Default SACL; 0x10 sacl_present Has a SACL; 8 dacl_defaulted Default DACL; 4 dacl_present Has a DACL
  2 group_defaulted Default group; 1 owner_defaulted Default owner`,
);
const PART_OFFSETS = [
  smb.uint32("/nt.offset_to_owner_sid", "Offset of the owner"),
  smb.uint32("/nt.offset_to_group_sid", "Offset of the group"),
  smb.uint32("/nt.offset_to_sacl", "Offset of the SACL"),
  smb.uint32("/nt.offset_to_dacl", "Offset of the DACL"),
];
const SID = smb.string("/nt.sid", "Security identifier");
const SID_REVISION = smb.uint8("/nt.sid.revision", "Revision");
const SID_COUNT = smb.uint8("/nt.sid.num_auth", "Number of subauthorities");
const SID_AUTHORITY = smb.uint64("/nt.sid.auth", "Authority").sized(6).bigEndian();
const SID_SUBAUTHORITIES = smb.string("/nt.sid.subauth", "Subauthorities");
const LIST_HEADER = [smb.uint16("/nt.acl.revision", "Revision"), smb.uint16("/nt.acl.size", "Size")];
const ENTRY_COUNT = smb.uint32("/nt.acl.num_aces", "Number of entries");
const ENTRY_TYPE = smb
  .uint8("/nt.ace.type", "Type")
  .named(
    "0 Allow; 1 Deny; 2 Audit; 3 Alarm; 5 Allow on an object; 6 Deny on an object; 7 Audit an object; 9 Allow if; 10 Deny if; 17 Mandatory label",
  );
const ENTRY_HEADER = [
  flagWord(
    smb,
    "/nt.ace.flags",
    "Flags",
    1,
    `0x80 failed_access Audit failures; 0x40 successful_access Audit successes; 0x10 inherited_ace Inherited
    8 inherit_only For children only; 4 non_propagate_inherit Not for grandchildren
    2 container_inherit Directories inherit it; 1 object_inherit Files inherit it`,
  ),
  smb.uint16("/nt.ace.size", "Size"),
  flagsUnder(
    smb,
    "/nt.access_mask",
    "Access mask",
    4,
    "/nt.access_mask.",
    `0x80000000 generic_read Generic read; 0x40000000 generic_write Generic write
    0x20000000 generic_execute Generic execute; 0x10000000 generic_all Generic all
    0x2000000 maximum_allowed All that is allowed; 0x100000 synchronise Synchronize; 0x80000 write_owner Change the owner
    0x40000 write_dac Change the access list; 0x20000 read_control Read the security descriptor; 0x10000 delete Delete`,
  ),
];

const LAST_PLAIN_ENTRY_TYPE = 3;
const ENTRY_HEADER_LENGTH = 8;
const PART_NAMES = ["Owner: ", "Group: ", "System access control list", "Discretionary access control list"];
const SID_PARTS = 2;

function readSid(packet: Cursor): void {
  const count = packet.u8At(1);
  const subauthorities = Text.create();
  for (let i = 0; i < count; i++) subauthorities.separate("-").unsigned(packet.u32At(8 + 4 * i));
  const text = Text.create()
    .add("S-")
    .unsigned(packet.u8At(0))
    .add("-")
    .unsigned(bswap(packet.u64At(0)) & 0xffffffffffff);
  if (count > 0) text.add("-").bytes(subauthorities);
  packet.title.bytes(text);
  if (!packet.require(8 + 4 * count)) return;
  packet.addBytesAt(SID, text, packet.offset, 8 + 4 * count);
  packet.enter();
  packet.read(SID_REVISION);
  packet.read(SID_COUNT);
  packet.read(SID_AUTHORITY);
  packet.putBytes(SID_SUBAUTHORITIES, subauthorities, 4 * count);
  packet.leave();
}

function readAccessList(list: Cursor): void {
  list.readAll(LIST_HEADER);
  for (let count = list.read(ENTRY_COUNT); count > 0 && list.ok; count--) {
    const entry = list.branchLine("", max(list.u16At(2), ENTRY_HEADER_LENGTH));
    const type = entry.read(ENTRY_TYPE);
    entry.title.name(ENTRY_TYPE, type).add(" ");
    entry.readAll(ENTRY_HEADER);
    if (type <= LAST_PLAIN_ENTRY_TYPE) readSid(entry);
  }
}

export function readSecurityDescriptor(packet: Cursor): void {
  const descriptor = packet.branchLine("Security descriptor", packet.remaining);
  descriptor.read(REVISION);
  descriptor.read(CONTROL);
  for (let i = 0; i < PART_NAMES.length; i++) {
    const offset = descriptor.read(PART_OFFSETS[i]);
    if (offset === 0) continue;
    const part = descriptor.slice(offset);
    part.openLine(PART_NAMES[i]);
    if (i < SID_PARTS) readSid(part);
    else readAccessList(part);
    part.close();
  }
}
