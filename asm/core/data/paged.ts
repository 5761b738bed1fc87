import { MAX_FRAMES } from "../../abi/limits";
import { allocateBlock, releaseBlock } from "./memory";

export const PAGE_BITS = 16;
export const PAGE_ENTRIES = 1 << PAGE_BITS;
const PAGES = (MAX_FRAMES >> PAGE_BITS) + 1;

/** A number per frame, in pages that are made on first use, so that growing never copies. Unset entries are zero. */
export class Paged<T> {
  private readonly pages: StaticArray<usize> = new StaticArray<usize>(PAGES);

  /** Where the page that holds entries from `number << PAGE_BITS` on lies, or 0 if none of them was set. */
  @inline
  page(number: i32): usize {
    return unchecked(this.pages[number]);
  }

  @inline
  get(index: i32): T {
    const page = this.page(index >> PAGE_BITS);
    return page ? load<T>(page + usize(index & (PAGE_ENTRIES - 1)) * sizeof<T>()) : <T>0;
  }

  @inline
  set(index: i32, value: T): void {
    let page = this.page(index >> PAGE_BITS);
    if (!page) page = this.addPage(index >> PAGE_BITS);
    store<T>(page + usize(index & (PAGE_ENTRIES - 1)) * sizeof<T>(), value);
  }

  private addPage(number: i32): usize {
    this.pages[number] = allocateBlock(PAGE_ENTRIES * sizeof<T>());
    return this.pages[number];
  }

  release(): void {
    for (let number = 0; number < PAGES; number++) {
      if (this.pages[number]) releaseBlock(this.pages[number], PAGE_ENTRIES * sizeof<T>());
      this.pages[number] = 0;
    }
  }
}
