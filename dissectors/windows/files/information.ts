// Information about files and volumes ([MS-FSCC] 2.4, 2.5) that SMB 1 and SMB 2 show under SMB 1's names.

import { Cursor } from "../../../asm/core";
import { flagWord } from "../../shared/layout";
import { fileTime, readFileTime } from "../../shared/windows-types";
import { smb } from "../protocols";
import { takeEntry } from "../structures";
import { DOS_ATTRIBUTES, NT_ATTRIBUTES } from "./access";

export const RESERVED = smb.bytes("reserved", "Reserved", 1);
export const RESERVED_WORD = smb.bytes("reserved", "Reserved", 2);
export const CREATED = fileTime(smb, "create.time", "Created");
export const ACCESSED = fileTime(smb, "access.time", "Last accessed");
export const WRITTEN = fileTime(smb, "last_write.time", "Last written");
export const CHANGED = fileTime(smb, "change.time", "Last changed");
export const ATTRIBUTES = flagWord(
  smb,
  "file_attribute",
  "Attributes",
  4,
  `${DOS_ATTRIBUTES}; 8 volume Volume label; 0x40 device Device; ${NT_ATTRIBUTES}`,
);
export const ALLOCATION_SIZE = smb.uint64("alloc_size64", "Allocation size");
export const END_OF_FILE = smb.uint64("end_of_file", "End of file");
export const IS_DIRECTORY = smb.uint8("is_directory", "Is a directory");
export const EA_LENGTH = smb.uint32("ea.list_length", "Length of extended attributes");
export const NEXT_ENTRY = smb.uint32("next_entry_offset", "Distance to the next entry");
export const FILE_NAME = smb.string("file", "File name").utf8();
export const FILE_NAME_LENGTH = smb.uint32("file_name_len", "Length of the name");
export const INDEX_NUMBER = smb.uint64("index_number", "Index number").hex();
export const ATTRIBUTE_TAG = [
  smb.uint32("attribute", "Attributes").hex(),
  smb.uint32("reparse_tag", "Reparse tag").hex(),
];
export const STANDARD_INFORMATION = [
  ALLOCATION_SIZE,
  END_OF_FILE,
  smb.uint32("link_count", "Number of links"),
  smb.uint16("delete_pending", "To be deleted").sized(1),
  IS_DIRECTORY,
];
export const COMPRESSION_INFORMATION = [
  smb.uint64("compressed.file_size", "Compressed size"),
  smb.uint16("compressed.format", "Compression format").named("0 None; 2 LZNT1"),
  smb.uint8("compressed.unit_shift", "Unit shift"),
  smb.uint8("compressed.chunk_shift", "Chunk shift"),
  smb.uint8("compressed.cluster_shift", "Cluster shift"),
];

const STREAM_NAME_LENGTH = smb.uint32("stream_name_len", "Length of the name");
const STREAM_SIZE = smb.uint64("stream_size", "Size");
const STREAM_NAME = smb.string("stream_name", "Stream name");

const SERIAL_NUMBER = smb.uint32("volume.serial", "Serial number").hex();
const LABEL_LENGTH = smb.uint32("volume.label.len", "Length of the label");
const LABEL = smb.string("volume.label", "Label");
const SECTORS_PER_UNIT = smb.uint32("fs_sector_per_unit", "Sectors per unit");
const BYTES_PER_SECTOR = smb.uint32("fs_bytes_per_sector", "Bytes per sector");
const VOLUME_SIZE = [ALLOCATION_SIZE, smb.uint64("free_alloc_units", "Free units"), SECTORS_PER_UNIT, BYTES_PER_SECTOR];
const FULL_VOLUME_SIZE = [
  ALLOCATION_SIZE,
  smb.uint64("caller_free_alloc_units", "Free units for this user"),
  smb.uint64("actual_free_alloc_units", "Free units"),
  SECTORS_PER_UNIT,
  BYTES_PER_SECTOR,
];
const DEVICE = [
  smb.uint32("device.type", "Device type").hex().named("2 CD-ROM; 7 Disk"),
  flagWord(
    smb,
    "device",
    "Characteristics",
    4,
    `1 removable Removable; 2 read_only Read-only; 4 floppy Floppy disk; 8 write_once Write once; 0x10 remote Remote
    0x20 mounted Mounted; 0x40 virtual Virtual; 0x100 secure_open Checks access on every open; 0x1000 ts Terminal Services
    0x2000 webdav WebDAV; 0x4000 portable Portable; 0x20000 aat App containers may traverse`,
  ),
];
const FILE_SYSTEM = [
  flagWord(
    smb,
    "fs_attr",
    "Attributes",
    4,
    `1 css Case-sensitive search; 2 cpn Preserves case; 4 uod Unicode names; 8 pacls Access control lists
    0x10 fc File compression; 0x20 vq Quotas; 0x40 ssf Sparse files; 0x80 srp Reparse points; 0x100 srs Remote storage
    0x4000 sla Long names; 0x8000 vis Is compressed; 0x10000 soids Object IDs; 0x20000 se Encryption
    0x40000 ns Named streams; 0x80000 rov Is read-only; 0x100000 swo Is written once; 0x200000 st Transactions
    0x400000 shl Hard links; 0x4000000 sis Integrity streams; 0x8000000 sbr Shared blocks
    0x10000000 ssv Sparse valid data length`,
  ),
  smb.uint32("fs_max_name_len", "Longest name"),
];
const FILE_SYSTEM_NAME_LENGTH = smb.uint32("fs_name.len", "Length of the name");
const FILE_SYSTEM_NAME = smb.string("fs_name", "File system");

export enum VolumeClass {
  Volume = 1,
  Size = 3,
  Device = 4,
  Attributes = 5,
  FullSize = 7,
}

export function readVolumeInformation(data: Cursor, type: i32): void {
  if (type === VolumeClass.Size) data.readAll(VOLUME_SIZE);
  else if (type === VolumeClass.FullSize) data.readAll(FULL_VOLUME_SIZE);
  else if (type === VolumeClass.Device) data.readAll(DEVICE);
  else if (type === VolumeClass.Attributes) {
    data.readAll(FILE_SYSTEM);
    data.readUtf16(FILE_SYSTEM_NAME, min(data.read(FILE_SYSTEM_NAME_LENGTH), data.remaining));
  } else if (type === VolumeClass.Volume) {
    readFileTime(data, CREATED);
    data.read(SERIAL_NUMBER);
    const length = data.read(LABEL_LENGTH);
    data.read(RESERVED_WORD);
    data.readUtf16(LABEL, min(length, data.remaining));
  }
}

export function readStreams(data: Cursor): void {
  while (data.more) {
    const entry = takeEntry(data);
    entry.openLine("Stream: ");
    entry.read(NEXT_ENTRY);
    const length = entry.read(STREAM_NAME_LENGTH);
    entry.read(STREAM_SIZE);
    entry.read(ALLOCATION_SIZE);
    entry.title.bytes(entry.readUtf16(STREAM_NAME, length));
  }
}
