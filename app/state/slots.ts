import { signal } from "@lit-labs/signals";

/** A place in the interface that features add to. What they render may read signals. */
class Slot {
  readonly #entries = signal<{ rank: number; render(): unknown }[]>([]);

  add(rank: number, render: () => unknown): void {
    this.#entries.set([...this.#entries.get(), { rank, render }].sort((one, other) => one.rank - other.rank));
  }

  render(): unknown[] {
    return this.#entries.get().map((entry) => entry.render());
  }
}

export const slots = {
  /** The start page's sections. */
  start: new Slot(),
  /** To the right of the filter bar. */
  besideFilter: new Slot(),
  /** Strips between the filter bar and the packet list. */
  aboveList: new Slot(),
  /** The right-hand end of the status bar. */
  status: new Slot(),
};
