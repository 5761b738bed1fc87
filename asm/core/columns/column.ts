import { MAX_FRAMES } from "../../abi/limits";
import { allocateBlock, releaseBlock } from "../data/memory";
import { PAGE_BITS, PAGE_ENTRIES } from "../data/paged";
import { Dictionary, Interned } from "./dictionary";

const PAGES = (MAX_FRAMES >> PAGE_BITS) + 1;

/** A record per frame, stored as its id in a dictionary. Id 0 is for a frame that has not been recorded. */
export class Column {
  readonly dictionary: Dictionary = new Dictionary();
  /** Changes when ids lose their meaning. */
  generation: i32 = 0;
  /** A page's ids are 1, 2 or 4 bytes wide, as its largest needs. */
  readonly widths: StaticArray<u8> = new StaticArray<u8>(PAGES);
  readonly pages: StaticArray<usize> = new StaticArray<usize>(PAGES);
  private pageBytes: usize = 0;

  get bytesUsed(): usize {
    return this.pageBytes + this.dictionary.bytesUsed;
  }

  idAt(index: i32): i32 {
    const page = index >> PAGE_BITS;
    return loadId(unchecked(this.pages[page]), unchecked(this.widths[page]), index & (PAGE_ENTRIES - 1));
  }

  /** `likely` is tried first. */
  @inline
  set(index: i32, data: usize, length: i32, likely: Interned | null = null): Interned {
    const record = likely && likely.holds(data, length) ? likely : this.dictionary.intern(data, length);
    const id = record.id;
    const page = index >> PAGE_BITS;
    if (u64(id) >> (u64(unchecked(this.widths[page])) << 3)) this.widen(page, id < 0x100 ? 1 : id < 0x10000 ? 2 : 4);
    storeId(unchecked(this.pages[page]), unchecked(this.widths[page]), index & (PAGE_ENTRIES - 1), id);
    return record;
  }

  clear(): void {
    for (let page = 0; page < PAGES; page++) this.replacePage(page, 0, 0);
    this.dictionary.clear();
    this.generation++;
  }

  private widen(page: i32, width: i32): void {
    const ids = allocateBlock(PAGE_ENTRIES * width);
    const old = this.pages[page];
    const oldWidth = this.widths[page];
    if (old) for (let i = 0; i < PAGE_ENTRIES; i++) storeId(ids, width, i, loadId(old, oldWidth, i));
    this.replacePage(page, ids, width);
  }

  private replacePage(page: i32, ids: usize, width: i32): void {
    const oldWidth = i32(this.widths[page]);
    if (oldWidth) releaseBlock(this.pages[page], PAGE_ENTRIES * oldWidth);
    this.pageBytes += PAGE_ENTRIES * (width - oldWidth);
    this.pages[page] = ids;
    this.widths[page] = u8(width);
  }
}

export function loadId(ids: usize, width: i32, index: i32): i32 {
  if (width === 4) return load<i32>(ids + (index << 2));
  if (width === 2) return load<u16>(ids + (index << 1));
  return width ? load<u8>(ids + index) : 0;
}

function storeId(ids: usize, width: i32, index: i32, id: i32): void {
  if (width === 4) store<i32>(ids + (index << 2), id);
  else if (width === 2) store<u16>(ids + (index << 1), id);
  else store<u8>(ids + index, id);
}
