import { allocateBlock, releaseBlock } from "../data/memory";
import { Paged } from "../data/paged";
import { randomWord } from "../host";

const CHUNK: usize = 1 << 16;
const FIRST_SLOTS = 1 << 8;
/** A full table of this size is emptied, not grown: it stays in the processor's cache, and records may then repeat. */
const MOST_SLOTS = 1 << 17;

/** Gives ids, from 1 up, to runs of bytes. A run that was seen lately gets the id that it had. */
export class Dictionary {
  count: i32 = 0;
  bytesUsed: usize = 0;
  /** Each record is its length and its bytes. */
  private readonly records: Paged<usize> = new Paged<usize>();
  /** Each chunk starts with the address of the one before it, and its own size. */
  private chunk: usize = 0;
  private top: usize = 0;
  private end: usize = 0;
  /** Pairs of hash and id. */
  private table: usize = 0;
  private slots: i32 = 0;
  private filled: i32 = 0;

  @inline
  dataOf(id: i32): usize {
    return this.records.get(id) + 4;
  }

  @inline
  lengthOf(id: i32): i32 {
    return load<i32>(this.records.get(id));
  }

  /** Reads up to 15 bytes past the run, and ignores them. `likelyId`, unless it is 0, is tried first. */
  @inline
  intern(data: usize, length: i32, likelyId: i32 = 0): i32 {
    return likelyId && holds(this.records.get(likelyId), data, length) ? likelyId : this.search(data, length);
  }

  private search(data: usize, length: i32): i32 {
    if (this.filled >= this.slots >> 1) this.makeRoom();
    const hash = hashOf(data, length);
    const mask = this.slots - 1;
    let slot = this.table + (usize(hash & mask) << 3);
    for (let step = 1; load<i32>(slot, 4); step++) {
      const id = load<i32>(slot, 4);
      if (load<u32>(slot) === hash && holds(this.records.get(id), data, length)) return id;
      slot = this.table + (usize((hash + step) & mask) << 3);
    }
    store<u32>(slot, hash);
    store<i32>(slot, this.add(data, length), 4);
    this.filled++;
    return this.count;
  }

  clear(): void {
    while (this.chunk) {
      const chunk = this.chunk;
      this.chunk = load<usize>(chunk);
      releaseBlock(chunk, load<usize>(chunk, 4));
    }
    if (this.table) releaseBlock(this.table, this.slots << 3);
    this.records.release();
    this.count = this.slots = this.filled = 0;
    this.bytesUsed = this.table = this.top = this.end = 0;
  }

  private add(data: usize, length: i32): i32 {
    const size = usize(length) + 4;
    if (size > this.end - this.top) {
      const capacity = max(size + 8, CHUNK);
      const chunk = allocateBlock(capacity);
      store<usize>(chunk, this.chunk);
      store<usize>(chunk, capacity, 4);
      this.chunk = chunk;
      this.top = chunk + 8;
      this.end = chunk + capacity;
      this.bytesUsed += capacity;
    }
    store<i32>(this.top, length);
    memory.copy(this.top + 4, data, length);
    this.records.set(++this.count, this.top);
    this.top += size;
    this.bytesUsed += 4;
    return this.count;
  }

  private makeRoom(): void {
    if (this.slots === MOST_SLOTS) {
      memory.fill(this.table, 0, this.slots << 3);
      this.filled = 0;
      return;
    }
    const slots = max(this.slots << 1, FIRST_SLOTS);
    const table = allocateBlock(slots << 3);
    for (let old = 0; old < this.slots; old++) {
      const pair = load<u64>(this.table + (old << 3));
      if (!pair) continue;
      let index = i32(pair) & (slots - 1);
      while (load<u64>(table + (index << 3))) index = (index + 1) & (slots - 1);
      store<u64>(table + (index << 3), pair);
    }
    if (this.table) releaseBlock(this.table, this.slots << 3);
    this.bytesUsed += (slots - this.slots) << 3;
    this.table = table;
    this.slots = slots;
  }
}

/** Random, so that a capture cannot be made to collide. */
const SEED = (u64(randomWord()) << 32) | randomWord() | 1;

function hashOf(data: usize, length: i32): u32 {
  let hash = SEED + length;
  for (let at = 0; at < length; at += 8) {
    const excess = u64(max(at + 8 - length, 0)) << 3;
    hash = (hash ^ (load<u64>(data + at) << excess)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return u32((hash * 0xbf58476d1ce4e5b9) >> 32);
}

function holds(record: usize, data: usize, length: i32): bool {
  if (load<i32>(record) !== length) return false;
  for (let at = 0; at < length; at += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(record + at, 4), v128.load(data + at)));
    if (differences) return at + ctz(differences) >= length;
  }
  return true;
}
