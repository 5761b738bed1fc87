// Reading, writing and locking in SMB 1 ([MS-CIFS] 2.2.4.12, 2.2.4.32, 2.2.4.42, 2.2.4.43, [MS-SMB] 2.2.4).
import { Cursor, Field, ReassemblyFields } from "../../../asm/core";
import { flagWord } from "../../shared/layout";
import { offerFileData, pipeStreams, readPipeData, ShareKind } from "../files/content";
import { RESERVED_WORD } from "../files/information";
import { smb } from "../protocols";
import { BUFFER_FORMAT, DATA_OFFSET, Message, PADDING, PROCESS_ID, RESERVED_4, readFileId, TIMEOUT } from "./message";

const OFFSET = smb.uint32("offset", "Offset");
const OFFSET_HIGH = smb.uint32("offset_high", "Offset, high half");
const MOST_LOW = smb.uint16("maxcount_low", "Most bytes to return");
const MOST_HIGH = smb.uint32("maxcount_high", "Most bytes to return, high half");
const FEWEST = smb.uint16("mincount", "Fewest bytes to return");
const REMAINING = smb.uint32("remaining", "Bytes that remain").sized(2);
const COMPACTION = smb.uint16("dcm", "Compaction mode");
const LENGTH = smb.uint16("data_len", "Length");
const LENGTH_LOW = smb.uint16("data_len_low", "Length");
const LENGTH_HIGH = smb.uint32("data_len_high", "Length, high half");
const RESERVED_6 = smb.bytes("reserved", "Reserved", 6);
const COUNT = smb.uint32("count", "Count").sized(2);
const COUNT_LOW = smb.uint16("count_low", "Bytes written");
const COUNT_HIGH = smb.uint16("count_high", "Bytes written, high half");
const WRITE_MODE = flagWord(
  smb,
  "write.mode",
  "Mode",
  2,
  "8 message_start Starts a message; 4 raw Raw, to a pipe; 2 return_remaining Tell what remains; 1 write_through Write through",
);
const MESSAGE_LENGTH = smb.uint16("pipe.write_len", "Length of the message");
const EXTENT_OFFSET = smb.uint64("file.rw.offset", "File offset");
const EXTENT_LENGTH = smb.uint32("file.rw.length", "Length in the file");
const FILE_DATA = smb.bytes("file_data", "Data");

const LOCK_TYPE = flagWord(
  smb,
  "lock.type",
  "Type",
  1,
  "0x10 large 64-bit ranges; 8 cancel Cancel; 4 change Change the type; 2 oplock_release Oplock break; 1 shared Shared",
);
const LOCK_OPTIONS = [smb.uint8("locking.oplock.level", "New oplock").named("0 None; 1 Level II"), TIMEOUT];
const UNLOCK_COUNT = smb.uint16("locking.num_unlocks", "Number of unlocks");
const LOCK_COUNT = smb.uint16("locking.num_locks", "Number of locks");
const LOCK_OFFSET = smb.uint64("lock.offset", "Offset");
const LOCK_LENGTH = smb.uint64("lock.length", "Length");

const LARGE_READ_WORDS = 12;
const LARGE_WRITE_WORDS = 14;
const RAW_MESSAGE_START = 0x0c;
const LARGE_RANGES = 0x10;

export const pipes = pipeStreams(new ReassemblyFields(smb, "fragment", "Reassembled pipe message", "/smb_pipe."));

function noteExtent(packet: Cursor, message: Message, position: i64, length: i32): void {
  message.request.position = position;
  message.request.length = length;
  packet.info.add(", ").decimal(length).add(" bytes at ").unsigned(position);
  showExtent(packet, message);
}

function showExtent(packet: Cursor, message: Message): void {
  if (message.isResponse && !message.hasRequest) return;
  packet.add(EXTENT_OFFSET, message.request.position);
  packet.add(EXTENT_LENGTH, message.request.length);
}

function readData(data: Cursor, message: Message): void {
  const request = message.request;
  if (readPipeData(pipes, data, request.file, message.share)) return;
  offerFileData(data, request.file, request.position, message.share);
  data.readRest(FILE_DATA);
}

/** The data may be longer than the byte count can say. */
function takeData(packet: Cursor, message: Message, offset: i32, length: i32): Cursor {
  const bytes = message.takeBytes(packet);
  const padding = offset - (message.wordsEnd + 2);
  if (padding > 0 && length > 0) bytes.readBytes(PADDING, min(padding, bytes.remaining));
  return message.bytesAt(packet, offset, length);
}

export function readRead(packet: Cursor, message: Message): void {
  if (message.isResponse) {
    showExtent(packet, message);
    packet.read(REMAINING);
    packet.read(COMPACTION);
    packet.read(RESERVED_WORD);
    const low = packet.read(LENGTH_LOW);
    const offset = packet.read(DATA_OFFSET);
    const length = ((packet.read(LENGTH_HIGH) & 0xff) << 16) | low;
    packet.read(RESERVED_6);
    packet.info.add(", ").decimal(length).add(" bytes");
    readData(takeData(packet, message, offset, length), message);
    return;
  }
  readFileId(packet, message);
  let position = i64(packet.read32(OFFSET));
  let length = packet.read(MOST_LOW);
  packet.read(FEWEST);
  // For a pipe, or if it is all ones, it is a timeout.
  if (message.share === ShareKind.Pipes || packet.u32At(0) > 0xff) packet.read(TIMEOUT);
  else length |= packet.read(MOST_HIGH) << 16;
  packet.read(REMAINING);
  if (message.wordCount === LARGE_READ_WORDS) position |= i64(packet.read(OFFSET_HIGH)) << 32;
  noteExtent(packet, message, position, length);
}

export function readWrite(packet: Cursor, message: Message): void {
  if (message.isResponse) {
    showExtent(packet, message);
    const low = packet.read(COUNT_LOW);
    packet.read(REMAINING);
    packet.info
      .add(", ")
      .unsigned(u32((packet.read(COUNT_HIGH) << 16) | low))
      .add(" bytes");
    packet.read(RESERVED_WORD);
    return;
  }
  readFileId(packet, message);
  let position = i64(packet.read32(OFFSET));
  packet.read(RESERVED_4);
  const mode = packet.read(WRITE_MODE);
  packet.read(REMAINING);
  const high = i32(packet.readNumber(LENGTH_HIGH, 2)) & 0xff;
  const length = (high << 16) | packet.read(LENGTH_LOW);
  const offset = packet.read(DATA_OFFSET);
  if (message.wordCount === LARGE_WRITE_WORDS) position |= i64(packet.read(OFFSET_HIGH)) << 32;
  noteExtent(packet, message, position, length);
  const data = takeData(packet, message, offset, length);
  if ((mode & RAW_MESSAGE_START) === RAW_MESSAGE_START) data.read(MESSAGE_LENGTH);
  readData(data, message);
}

export function readOldWrite(packet: Cursor, message: Message): void {
  if (message.isResponse) {
    showExtent(packet, message);
    packet.read(COUNT);
    return;
  }
  readFileId(packet, message);
  const length = packet.read(COUNT);
  noteExtent(packet, message, packet.read32(OFFSET), length);
  packet.read(REMAINING);
  const bytes = message.takeBytes(packet);
  bytes.read(BUFFER_FORMAT);
  readData(bytes.take(bytes.read(LENGTH)), message);
}

/** Its high half comes first. */
function putLargeNumber(bytes: Cursor, field: Field): void {
  bytes.put(field, rotl<u64>(bytes.u64At(0), 32), 8);
}

export function readLocking(packet: Cursor, message: Message): void {
  if (message.isResponse) return;
  readFileId(packet, message);
  const isLarge = (packet.read(LOCK_TYPE) & LARGE_RANGES) !== 0;
  packet.readAll(LOCK_OPTIONS);
  const unlocks = packet.read(UNLOCK_COUNT);
  const ranges = unlocks + packet.read(LOCK_COUNT);
  const bytes = message.takeBytes(packet);
  for (let i = 0; i < ranges && bytes.ok; i++) {
    bytes.openLine(i < unlocks ? "Unlock" : "Lock");
    bytes.read(PROCESS_ID);
    if (isLarge) {
      bytes.read(RESERVED_WORD);
      putLargeNumber(bytes, LOCK_OFFSET);
      putLargeNumber(bytes, LOCK_LENGTH);
    } else {
      bytes.read(OFFSET);
      bytes.readNumber(COUNT, 4);
    }
    bytes.close();
  }
}
