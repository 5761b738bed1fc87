import { signal } from "@lit-labs/signals";
import type { Remote } from "comlink";
import type { Engine } from "../worker/engine";
import type { Details } from "./details";
import { latestOnly } from "./latest";
import { countRows, holdsRow, type RowRanges, toggleRow } from "./row-ranges";

type Target = { row: number } | { frame: number };

/** Which packet is selected. The row follows the user at once; its details come when the engine has them. */
export class Selection {
  /** -1 while nothing is selected, or the selected packet has no row. */
  readonly row = signal(-1);
  /** Set anew whenever the list should scroll to a row. */
  readonly revealed = signal({ row: 0 });
  /** Set while the user has picked several rows. `row` is then the one that the details are of. */
  readonly #several = signal<RowRanges | undefined>(undefined);
  /** Where a range that is picked with Shift begins. */
  #anchor: number | undefined;

  #target: Target = { row: 0 };
  #rearrangements = 0;
  /** The user has picked a packet, so filtering and sorting keep it in view rather than start at the top. */
  #deliberate = false;

  constructor(
    private readonly engine: () => Promise<Remote<Engine>>,
    private readonly details: Details,
  ) {}

  get frame(): number | undefined {
    return this.details.packet.get()?.frame;
  }

  get ranges(): RowRanges {
    const row = this.row.get();
    return this.#several.get() ?? (row < 0 ? [] : [[row, row]]);
  }

  get count(): number {
    return countRows(this.ranges);
  }

  has(row: number): boolean {
    return holdsRow(this.ranges, row);
  }

  /** In the order of their rows. */
  async frames(): Promise<Uint32Array> {
    const { ranges } = this;
    return (await this.engine()).framesAt(ranges);
  }

  extendTo(row: number): void {
    const anchor = this.#anchor ?? Math.max(this.row.get(), 0);
    this.selectRow(row, [[Math.min(anchor, row), Math.max(anchor, row)]]);
    this.#anchor = anchor;
  }

  toggle(row: number): void {
    const ranges = toggleRow(this.ranges, row);
    if (ranges.length > 0) this.selectRow(holdsRow(ranges, row) ? row : ranges[0][0], ranges, false);
  }

  selectAll(rows: number): void {
    if (rows > 0) this.#several.set([[0, rows - 1]]);
  }

  selectRow(row: number, several?: RowRanges, reveals = true): void {
    this.#several.set(several);
    this.#anchor = undefined;
    this.#deliberate = true;
    this.#target = { row };
    this.row.set(row);
    if (reveals) this.revealed.set({ row });
    this.refresh();
  }

  /** False, with nothing changed, if the frame has no row. */
  async selectFrame(frame: number): Promise<boolean> {
    const row = (await (await this.engine()).packet({ frame }))?.row ?? -1;
    if (row >= 0) this.selectRow(row);
    return row >= 0;
  }

  /** Holds on to the selected packet while the rows change. Call the result when they have settled. */
  beginRearranging(): () => Promise<void> {
    const frame = this.frame;
    this.#rearrangements++;
    this.#several.set(undefined);
    this.#anchor = undefined;
    this.#target = this.#deliberate && frame !== undefined ? { frame } : { row: 0 };
    this.row.set(-1);
    this.revealed.set({ row: 0 });
    let isSettled = false;
    return () => {
      if (!isSettled) this.#rearrangements--;
      isSettled = true;
      return this.refresh();
    };
  }

  reveal(): void {
    if (this.row.get() > 0) this.revealed.set({ row: this.row.get() });
  }

  /** Fetches the selected packet, or the first one if it has no row. */
  readonly refresh = latestOnly(async () => {
    const engine = await this.engine();
    const target = this.#target;
    const settled = this.#rearrangements === 0;
    let packet = await engine.packet(target);
    const lost = !packet || packet.row < 0;
    if (lost && !settled) return;
    if (lost) packet = await engine.packet({ row: 0 });
    // While a key is held the details trail the row, which is better than their standing still.
    this.details.show(packet?.details);
    if (target !== this.#target) return;
    if (lost) this.#deliberate = false;
    this.#target = packet && this.#deliberate ? { frame: packet.details.frame } : { row: 0 };
    this.row.set(packet?.row ?? -1);
  });
}
