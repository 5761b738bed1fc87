// A record lists occurrences of fields. Each starts with three bytes: a field's id, and above it what follows.
import { Bytes, NO_BYTES } from "../data/bytes";
import { SLACK } from "../data/memory";
import { addItem, recordValue } from "../dissection/items";
import { Layer } from "../dissection/layer";
import { Field } from "../registry/field";
import { Column } from "./column";

const HEADER_SIZE = 3;
const ID_BITS = 20;
const ID_MASK = (1 << ID_BITS) - 1;
/** Up to 8, what follows is a number of that many bytes. */
const FOLLOWS_BYTES = 9;
/** In place of an id stands the layer of the occurrences that follow. A record starts in layer 1. */
const FOLLOWS_LAYER = 10;

/** Puts together the record of the frame being dissected. */
export class RecordWriter {
  private capacity: i32 = 256;
  private data: usize = heap.alloc(256 + SLACK);
  private length: i32 = 0;
  private layer: i32 = 1;

  @inline
  addNumber(field: Field, layer: i32, number: u64): void {
    const size = (71 - i32(clz(number))) >> 3;
    store<u64>(this.begin(field, layer, size, size), number);
  }

  addBytes(field: Field, layer: i32, bytes: Bytes): void {
    const at = this.begin(field, layer, FOLLOWS_BYTES, 4 + bytes.length);
    store<i32>(at, bytes.length);
    memory.copy(at + 4, bytes.data, bytes.length);
  }

  /** Stores the record, and starts the next. */
  commit(column: Column, index: i32): void {
    column.set(index, this.data, this.length);
    this.discard();
  }

  discard(): void {
    this.length = 0;
    this.layer = 1;
  }

  /** Returns where the value goes. */
  @inline
  private begin(field: Field, layer: i32, follows: i32, size: i32): usize {
    if (this.length + 2 * HEADER_SIZE + size > this.capacity) this.grow(size);
    if (layer !== this.layer) {
      store<u32>(this.data + this.length, min(layer, ID_MASK) | (FOLLOWS_LAYER << ID_BITS));
      this.length += HEADER_SIZE;
      this.layer = layer;
    }
    const at = this.data + this.length;
    store<u32>(at, field.id | (follows << ID_BITS));
    this.length += HEADER_SIZE + size;
    return at + HEADER_SIZE;
  }

  private grow(size: i32): void {
    this.capacity = 2 * this.capacity + size;
    this.data = heap.realloc(this.data, this.capacity + SLACK);
  }
}

/**
 * Turns a record back into items. One of the first pass gives those of the wanted fields, bits and aliases too, as the
 * dissectors did. One of a sweep lists the items themselves.
 */
export function replay(column: Column, id: i32, derives: bool): void {
  let at = column.dictionary.dataOf(id);
  const end = at + column.dictionary.lengthOf(id);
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
