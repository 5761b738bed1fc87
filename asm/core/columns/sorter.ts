import { Kind, SortBy } from "../../abi/filter";
import { Address, AddressKind } from "../data/address";
import { allocateBlock, releaseBlock } from "../data/memory";
import { Text } from "../data/text";
import { Frame } from "../dissection/frame";
import { Filter } from "../filter/listeners";
import { dataOf, lengthOf, Stack } from "../filter/stack";
import { pushValues } from "../filter/values";
import { Dictionary } from "./dictionary";

/** Only this much of a key takes part in the order. */
const LONGEST_KEY = 256;
const SIGN: u64 = u64(1) << 63;

/** An entry is eight bytes of its key, as a number; the key's id, or 0 if there is no more to it; and its frame. */
const ENTRY = 16;

/** Takes a key from each frame that it sees, and then sorts the frames by their keys, a bounded step at a time. */
export class Sorter extends Filter {
  private readonly keys: Dictionary = new Dictionary();
  private entries: usize;
  private merged: usize;
  private count: i32 = 0;

  // Where the bottom-up merge has got to: the runs' width, the pair's start, and the next entry of each of the two.
  private width: i32 = 1;
  private start: i32 = 0;
  private left: i32 = 0;
  private right: i32 = 1;

  /** Its program is an expression, whose mode has the kind of its values. */
  constructor(
    program: usize,
    length: i32,
    private readonly by: SortBy,
    private readonly capacity: i32,
  ) {
    super(program, length);
    this.entries = allocateBlock(capacity * ENTRY);
    this.merged = allocateBlock(capacity * ENTRY);
  }

  frame(): bool {
    const key = Text.create();
    if (this.by === SortBy.Values) this.addValues(key);
    else addAddress(key, this.by === SortBy.Source ? Frame.source : Frame.destination);
    const length = min(key.length, LONGEST_KEY);
    addWord(key, 0);
    const entry = this.entries + this.count++ * ENTRY;
    store<u64>(entry, bswap(load<u64>(key.data)));
    store<i32>(entry, length > 8 ? this.keys.intern(key.data + 8, length - 8).id : 0, 8);
    store<i32>(entry, Frame.number, 12);
    return true;
  }

  /** In a form whose bytes are in the order of the values. */
  private addValues(key: Text): void {
    const kind = this.root.kind;
    Stack.top = 0;
    pushValues(this.root);
    for (let index = 0; index < Stack.top && key.length < LONGEST_KEY; index++) {
      const value = Stack.get(index);
      if (kind >= Kind.Bytes) key.copy(dataOf(value), min(lengthOf(value), LONGEST_KEY)).byte(0);
      else if (kind === Kind.Unsigned) addWord(key.byte(1), value);
      else addWord(key, kind === Kind.Float && value & SIGN ? ~value : value ^ SIGN);
    }
  }

  release(): void {
    super.release();
    this.keys.clear();
    releaseBlock(this.entries, this.capacity * ENTRY);
    releaseBlock(this.merged, this.capacity * ENTRY);
  }

  /** Moves up to `steps` entries. Returns the share of the work that is done. */
  sort(steps: i32): f64 {
    const count = this.count;
    while (this.width < count && steps > 0) {
      const middle = min(this.start + this.width, count);
      const end = min(middle + this.width, count);
      let left = this.left;
      let right = this.right;
      for (; (left < middle || right < end) && steps > 0; steps--) {
        const to = this.merged + (left + right - middle) * ENTRY;
        const takesRight = left === middle || (right < end && this.isBefore(right, left));
        v128.store(to, v128.load(this.entries + (takesRight ? right++ : left++) * ENTRY));
      }
      this.left = left;
      this.right = right;
      if (left === middle && right === end) this.nextPair(end);
    }
    if (this.width >= count) return 1;
    return (f64(ctz(this.width)) + f64(this.start) / f64(count)) / f64(32 - clz(count));
  }

  private nextPair(start: i32): void {
    if (start === this.count) {
      const entries = this.merged;
      this.merged = this.entries;
      this.entries = entries;
      this.width <<= 1;
      start = 0;
    }
    this.start = this.left = start;
    this.right = min(start + this.width, this.count);
  }

  @inline
  private isBefore(first: i32, second: i32): bool {
    const a = this.entries + first * ENTRY;
    const b = this.entries + second * ENTRY;
    if (load<u64>(a) !== load<u64>(b)) return load<u64>(a) < load<u64>(b);
    return load<i32>(a, 8) !== load<i32>(b, 8) && this.isKeyBefore(load<i32>(a, 8), load<i32>(b, 8));
  }

  private isKeyBefore(a: i32, b: i32): bool {
    if (!a || !b) return !a;
    const keys = this.keys;
    const first = keys.recordOf(a);
    const second = keys.recordOf(b);
    const difference = memory.compare(first.data, second.data, min(first.length, second.length));
    return difference ? difference < 0 : first.length < second.length;
  }

  /** Once sorted: the address of the frames' numbers, 32 bits each. */
  frames(): usize {
    for (let i = 0; i < this.count; i++) store<i32>(this.merged + (i << 2), load<i32>(this.entries + i * ENTRY, 12));
    return this.merged;
  }
}

function addWord(key: Text, word: u64): void {
  key.reserve(8);
  store<u64>(key.data + key.length, bswap(word));
  key.length += 8;
}

function addAddress(key: Text, address: Address): void {
  if (address.kind !== AddressKind.None) key.byte(address.kind).bytes(address.toBytes());
}

export function createSorter(program: usize, length: i32, by: SortBy, capacity: i32): Sorter {
  return new Sorter(program, length, by, capacity);
}

export function continueSorting(sorter: Sorter, steps: i32): f64 {
  return sorter.sort(steps);
}

export function sortedFrames(sorter: Sorter): usize {
  return sorter.frames();
}
