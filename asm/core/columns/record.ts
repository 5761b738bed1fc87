// A record lists occurrences of fields. Each starts with three bytes: a field's id, and above it what follows.
import { Bytes, NO_BYTES } from "../data/bytes";
import { SLACK } from "../data/memory";
import { addItem, recordValue } from "../dissection/items";
import { Layer } from "../dissection/layer";
import { Field } from "../registry/field";
import { Column } from "./column";
import { Interned } from "./dictionary";

export const DIGESTS = 1 << 12;
const HEADER_SIZE = 3;
const HEADER_ROOM: usize = 128;
const FIRST_CAPACITY = 1024;
const ID_BITS = 20;
const ID_MASK = (1 << ID_BITS) - 1;
/** Up to 8, what follows is a number of that many bytes. */
const FOLLOWS_BYTES = 9;
/** In place of an id stands the layer of the occurrences that follow. A record starts in layer 1. */
const FOLLOWS_LAYER = 10;

/** Puts together the record of the frame being dissected. */
export class RecordWriter {
  private data: usize = heap.alloc(FIRST_CAPACITY + SLACK);
  private top: usize = this.data;
  private end: usize = this.data + FIRST_CAPACITY;
  private layer: i32 = 1;

  /** Whether `append` may add a header's worth of occurrences in layer 1. */
  @inline
  get isPlain(): bool {
    return this.layer === 1 && this.end - this.top >= HEADER_ROOM;
  }

  /** A number that fits in `size` bytes, in the present layer, with no check of the room. */
  @inline
  append(field: Field, size: i32, number: u64): void {
    const at = this.top;
    store<u32>(at, field.id | (size << ID_BITS));
    store<u64>(at, number, HEADER_SIZE);
    this.top = at + HEADER_SIZE + size;
  }

  /** The same for sixteen bytes. */
  @inline
  appendWide(field: Field, data: usize): void {
    const at = this.top;
    store<u32>(at, field.id | (FOLLOWS_BYTES << ID_BITS));
    store<i32>(at, 16, HEADER_SIZE);
    v128.store(at, v128.load(data), HEADER_SIZE + 4);
    this.top = at + HEADER_SIZE + 4 + 16;
  }

  addNumber(field: Field, layer: i32, number: u64): void {
    if (layer !== this.layer || this.end - this.top < HEADER_ROOM) this.prepare(layer, 8);
    this.append(field, max((71 - i32(clz(number))) >> 3, min(field.size, 8)), number);
  }

  addBytes(field: Field, layer: i32, bytes: Bytes): void {
    this.prepare(layer, 4 + bytes.length);
    const at = this.top;
    store<u32>(at, field.id | (FOLLOWS_BYTES << ID_BITS));
    store<i32>(at, bytes.length, HEADER_SIZE);
    memory.copy(at + HEADER_SIZE + 4, bytes.data, bytes.length);
    this.top = at + HEADER_SIZE + 4 + bytes.length;
  }

  /** A quick, weak hash, from the record's first value and its end. */
  @inline
  get digest(): u32 {
    const length = this.top - this.data;
    const first = load<u64>(this.data, HEADER_SIZE) * 0xbf58476d1ce4e5b9;
    const last = load<u64>(this.data + max<usize>(length, 8) - 8) * 0x9e3779b97f4a7c15;
    return u32((first + last + (u64(length) << 52)) >> 52);
  }

  /** Stores the record, starts the next, and returns the stored one. */
  @inline
  commit(column: Column, index: i32, likely: Interned | null = null): Interned {
    const record = column.set(index, this.data, i32(this.top - this.data), likely);
    this.discard();
    return record;
  }

  @inline
  discard(): void {
    this.top = this.data;
    this.layer = 1;
  }

  /** Makes room for a value of `size` bytes in that layer. */
  private prepare(layer: i32, size: i32): void {
    if (this.end - this.top < HEADER_ROOM + size) {
      const length = this.top - this.data;
      const capacity = ((this.end - this.data) << 1) + usize(size);
      this.data = heap.realloc(this.data, capacity + SLACK);
      this.top = this.data + length;
      this.end = this.data + capacity;
    }
    if (layer === this.layer) return;
    store<u32>(this.top, min(layer, ID_MASK) | (FOLLOWS_LAYER << ID_BITS));
    this.top += HEADER_SIZE;
    this.layer = layer;
  }
}

/**
 * Turns a record back into items. One of the first pass gives those of the wanted fields, bits and aliases too, as the
 * dissectors did. One of a sweep lists the items themselves.
 */
export function replay(column: Column, id: i32, derives: bool): void {
  const record = column.dictionary.recordOf(id);
  let at = record.data;
  const end = at + record.length;
  Layer.number = 1;
  while (at < end) {
    const header = load<u32>(at);
    const follows = i32(header >> ID_BITS) & 15;
    const value = at + HEADER_SIZE;
    if (follows === FOLLOWS_LAYER) {
      Layer.number = header & ID_MASK;
      at = value;
      continue;
    }
    const holdsBytes = follows === FOLLOWS_BYTES;
    at = value + (holdsBytes ? 4 + load<i32>(value) : follows);
    const field = unchecked(Field.all[header & ID_MASK]);
    if (derives && !field.wanted) continue;
    const number = holdsBytes || follows === 0 ? 0 : load<u64>(value) & (u64.MAX_VALUE >> u64(64 - (follows << 3)));
    const bytes = holdsBytes ? Bytes.view(value + 4, load<i32>(value)) : NO_BYTES;
    if (derives) recordValue(field, number, bytes);
    else addItem(field, number, bytes);
  }
}
