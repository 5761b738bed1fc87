// The strings and tables of AMQP 0-9-1 (section 4.2.5), with the value types that RabbitMQ's errata give.
import { Bytes, Cursor, Field, protocol } from "../../../asm/core";

export const amqp = protocol("amqp", "Advanced Message Queuing Protocol");

const ENTRY = amqp.group("field", "Field");
const TEXT = amqp.string("field.string", "Value").utf8();
const BYTES = amqp.bytes("field.byte_array", "Value");
const TIME = amqp.time("field.timestamp", "Value").sized(8).utc();
const SIGNED = amqp.int64("field.signed", "Value");
const UNSIGNED = amqp.uint64("field.unsigned", "Value");

const FIXED = new Map<i32, Field>();

FIXED.set("t".charCodeAt(0), amqp.flag("field.boolean", "Value"));
FIXED.set("f".charCodeAt(0), amqp.float("field.float", "Value"));
FIXED.set("d".charCodeAt(0), amqp.double("field.double", "Value"));
FIXED.set("D".charCodeAt(0), amqp.bytes("field.decimal", "Scale and value", 5));
FIXED.set("T".charCodeAt(0), TIME);

/** The letters of the integer types, of 1, 2, 4 and 8 bytes. */
const SIGNED_TYPES = "bsIl";
const UNSIGNED_TYPES = "Bui";

enum Type {
  Array = 0x41,
  Table = 0x46,
  Text = 0x53,
  Void = 0x56,
  Bytes = 0x78,
}

export function readShortString(packet: Cursor, field: Field): Bytes {
  return packet.readBytes(field, packet.u8());
}

export function readLongString(packet: Cursor, field: Field): Bytes {
  return packet.readBytes(field, i32(packet.u32()));
}

function readInteger(packet: Cursor, type: i32, letters: string, field: Field): bool {
  for (let i = 0; i < letters.length; i++) {
    if (letters.charCodeAt(i) !== type) continue;
    packet.readNumber(field, 1 << i);
    return true;
  }
  return false;
}

function readValue(packet: Cursor): void {
  if (!packet.descend()) return;
  const type = packet.u8();
  if (type === Type.Text) {
    const text = readLongString(packet, TEXT);
    packet.title.add(" = ").bytes(text);
  } else if (type === Type.Bytes) readLongString(packet, BYTES);
  else if (type === Type.Table) readEntries(packet.take(i32(packet.u32())));
  else if (type === Type.Array) {
    for (const items = packet.take(i32(packet.u32())); items.more; ) readValue(items);
  } else if (FIXED.has(type)) packet.read(FIXED.get(type));
  else if (!readInteger(packet, type, SIGNED_TYPES, SIGNED) && !readInteger(packet, type, UNSIGNED_TYPES, UNSIGNED)) {
    if (type !== Type.Void) packet.fail();
  }
  packet.ascend();
}

function readEntries(table: Cursor): void {
  while (table.more) {
    const entry = table.rest();
    entry.open(ENTRY);
    const name = entry.bytes(entry.u8());
    entry.title.add(": ").bytes(name);
    readValue(entry);
    entry.close();
    table.skip(entry.offset);
  }
}

export function readTable(packet: Cursor, field: Field): void {
  readEntries(packet.branch(field, i32(packet.u32())));
}
