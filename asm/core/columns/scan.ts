// Runs a listener over frames that are replayed from columns, in place of being dissected.
import { Stored } from "../../abi/filter";
import { Listener, Pass } from "../capture/pass";
import { allocateBlock, releaseBlock, releaseFrameMemory } from "../data/memory";
import { PAGE_BITS, PAGE_ENTRIES } from "../data/paged";
import { Frame } from "../dissection/frame";
import { Items } from "../dissection/items";
import { Layer, Path } from "../dissection/layer";
import { ColumnGroup, Field } from "../registry/field";
import { Column, loadId } from "./column";
import { groupColumns, PATHS, storedIn } from "./groups";
import { IndexValue, indexValueOf, lengthAt, replayFrame, replayIndexValue } from "./index-values";
import { replay } from "./record";
import { sweptColumn } from "./swept";

const BITMAP_SIZE = PAGE_ENTRIES >> 3;
const MEMO_SLOTS = 1 << 15;
/** A memo's key is four 32-bit lanes. */
const KEY_LANES = 4;

enum Verdict {
  Untested = 0,
  Fails = 1,
  Passes = 0x80,
}

const key = memory.data(16, 16);

export class Scan extends Listener {
  /** A page's frames to look at; afterwards, those that the listener let through. */
  readonly frames: usize = allocateBlock(BITMAP_SIZE);

  /** Those of the first pass come first. */
  private readonly columns: Column[] = [];
  private groupCount: i32 = 0;
  private readonly sweptFields: Field[] = [];
  private readonly indexFields: Field[] = [];
  private readonly indexValues: IndexValue[] = [];
  /** The index's lengths, which repeat, are all that it reads of the index. */
  private readsOnlyLengths: bool = true;

  /** A verdict for each record of the only column, or a memo's keys and then their verdicts. */
  private verdicts: usize = 0;
  private verdictsSize: i32 = 0;
  private generation: i32 = 0;

  /** A test's answer depends on the values of its fields alone, so frames with the same values share one. */
  constructor(
    readonly listener: Listener,
    private readonly isTest: bool,
  ) {
    super();
  }

  addField(field: Field): void {
    const sources = storedIn(field.id);
    if (sources === Stored.FrameIndex) {
      const which = indexValueOf(field);
      this.indexFields.push(field);
      this.indexValues.push(which);
      if (which !== IndexValue.Length && which !== IndexValue.CapturedLength) this.readsOnlyLengths = false;
    } else if (sources) {
      for (let group = ColumnGroup.Flow; group <= ColumnGroup.Lengths; group++) {
        if (sources & (1 << group)) this.addGroup(groupColumns[group]);
      }
    } else {
      this.sweptFields.push(field);
      this.columns.push(sweptColumn(field.id));
    }
  }

  addGroup(column: Column): void {
    if (this.columns.includes(column)) return;
    this.columns.unshift(column);
    this.groupCount++;
  }

  prepare(): void {
    this.listener.prepare();
    // Their own columns have all their items, so none may be derived from the first pass's as well.
    for (let i = 0; i < this.sweptFields.length; i++) this.sweptFields[i].interest = 0;
  }

  release(): void {
    this.listener.release();
    releaseBlock(this.frames, BITMAP_SIZE);
    this.resetVerdicts(0);
  }

  /** Takes from `frames` those that a column has no record of. */
  keepRecorded(page: i32): void {
    for (let i = this.groupCount; i < this.columns.length; i++) {
      const ids = this.columns[i].pages[page];
      const width = this.columns[i].widths[page];
      for (let at = 0; at < BITMAP_SIZE; at += 2) {
        const chosen = load<u16>(this.frames + at);
        if (chosen) store<u16>(this.frames + at, width ? chosen & ~zeroIds(ids + (at << 3) * width, width) : 0);
      }
    }
  }

  /** Every one of `frames` must be recorded. */
  run(page: i32): void {
    let generation = 0;
    for (let i = 0; i < this.columns.length; i++) generation += this.columns[i].generation;
    if (generation !== this.generation) this.resetVerdicts(0);
    this.generation = generation;

    if (this.isTest && this.columns.length === 1 && this.indexFields.length === 0) {
      this.runByRecord(page);
      return;
    }
    const lanes = this.columns.length + this.indexFields.length;
    const remembers = this.isTest && this.readsOnlyLengths && lanes <= KEY_LANES;
    if (remembers && !this.verdicts) this.resetVerdicts(17 * MEMO_SLOTS);
    for (let at = 0; at < BITMAP_SIZE; at += 4) {
      let passed: u32 = 0;
      for (let rest = load<u32>(this.frames + at); rest; rest &= rest - 1) {
        const index = (page << PAGE_BITS) + (at << 3) + ctz(rest);
        if (remembers ? this.recall(index) : this.visit(index)) passed |= 1 << ctz(rest);
      }
      store<u32>(this.frames + at, passed);
    }
  }

  private runByRecord(page: i32): void {
    const column = this.columns[0];
    if (column.dictionary.count >= this.verdictsSize) this.resetVerdicts(2 * column.dictionary.count + 1);
    const verdicts = this.verdicts;
    const ids = column.pages[page];
    const width = column.widths[page];
    for (let at = 0; at < BITMAP_SIZE; at += 2) {
      const chosen = i32(load<u16>(this.frames + at));
      if (!chosen) continue;
      const group = ids + (at << 3) * width;
      const known =
        width === 4
          ? gather<i32>(verdicts, group)
          : width === 2
            ? gather<u16>(verdicts, group)
            : gather<u8>(verdicts, group);
      let passed = i8x16.bitmask(known);
      for (let rest = chosen & i8x16.bitmask(i8x16.eq(known, i8x16.splat(0))); rest; rest &= rest - 1) {
        const lane = ctz(rest);
        const entry = verdicts + loadId(group, width, lane);
        if (!load<u8>(entry)) {
          store<u8>(entry, this.visit((page << PAGE_BITS) + (at << 3) + lane) ? Verdict.Passes : Verdict.Fails);
        }
        passed |= i32(load<u8>(entry) === Verdict.Passes) << lane;
      }
      store<u16>(this.frames + at, chosen & passed);
    }
  }

  private recall(index: i32): bool {
    const columns = this.columns;
    let hash: u32 = 0;
    v128.store(key, i32x4.splat(0));
    for (let lane = 0; lane < columns.length + this.indexValues.length; lane++) {
      const value =
        lane < columns.length
          ? unchecked(columns[lane]).idAt(index)
          : lengthAt(unchecked(this.indexValues[lane - columns.length]), index);
      store<i32>(key + (lane << 2), value);
      hash = (hash + value) * 0x9e3779b1;
    }
    const slot = (hash >> 16) & (MEMO_SLOTS - 1);
    const known = this.verdicts + (slot << 4);
    const verdict = this.verdicts + (MEMO_SLOTS << 4) + slot;
    if (!load<u8>(verdict) || v128.any_true(v128.xor(v128.load(known), v128.load(key)))) {
      v128.store(known, v128.load(key));
      store<u8>(verdict, this.visit(index) ? Verdict.Passes : Verdict.Fails);
    }
    return load<u8>(verdict) === Verdict.Passes;
  }

  private visit(index: i32): bool {
    releaseFrameMemory();
    Items.reset();
    Layer.number = 1;
    if (!this.isTest || this.indexFields.length > 0) replayFrame(index);
    for (let i = 0; i < this.indexFields.length; i++) {
      replayIndexValue(unchecked(this.indexFields[i]), unchecked(this.indexValues[i]));
    }
    for (let i = 0; i < this.columns.length; i++) {
      const column = unchecked(this.columns[i]);
      if (column === PATHS) replayPath(column.idAt(index));
      else replay(column, column.idAt(index), i < this.groupCount);
    }
    return this.listener.frame();
  }

  private resetVerdicts(size: i32): void {
    if (this.verdicts) releaseBlock(this.verdicts, this.verdictsSize);
    this.verdicts = size ? allocateBlock(size) : 0;
    this.verdictsSize = size;
  }
}

/** The verdicts for sixteen ids of type `T`. */
function gather<T>(verdicts: usize, ids: usize): v128 {
  let low: u64 = 0;
  let high: u64 = 0;
  for (let lane: usize = 8; lane-- > 0; ) {
    low = (low << 8) | load<u8>(verdicts + usize(load<T>(ids + lane * sizeof<T>())));
    high = (high << 8) | load<u8>(verdicts + usize(load<T>(ids + (lane + 8) * sizeof<T>())));
  }
  return i64x2(low, high);
}

function replayPath(id: i32): void {
  const path = PATHS.dictionary.recordOf(id);
  Path.length = id ? path.length >> 1 : 0;
  memory.copy(Path.ids, path.data, Path.length << 1);
}

/** A bit for each of sixteen ids that is zero. */
function zeroIds(ids: usize, width: i32): i32 {
  const zero = i32x4.splat(0);
  let bits = 0;
  for (let part = 0; part < width; part++) {
    const lanes = v128.load(ids + (part << 4));
    if (width === 1) bits = i8x16.bitmask(i8x16.eq(lanes, zero));
    else if (width === 2) bits |= i16x8.bitmask(i16x8.eq(lanes, zero)) << (part << 3);
    else bits |= i32x4.bitmask(i32x4.eq(lanes, zero)) << (part << 2);
  }
  return bits;
}

/** Runs a scan's listener in a sweep, on the frames that the scan could not replay. */
class SweptScan extends Listener {
  constructor(private readonly scan: Scan) {
    super();
  }

  prepare(): void {
    this.scan.listener.prepare();
  }

  frame(): bool {
    const index = (Frame.number - 1) & (PAGE_ENTRIES - 1);
    const byte = this.scan.frames + (index >> 3);
    const bit = 1 << (index & 7);
    if (load<u8>(byte) & bit && !this.scan.listener.frame()) store<u8>(byte, load<u8>(byte) ^ bit);
    return true;
  }
}

export function createScan(listener: Listener, isTest: bool): Scan {
  return new Scan(listener, isTest);
}

export function addScanField(scan: Scan, field: i32): void {
  scan.addField(Field.all[field]);
}

export function addScanPath(scan: Scan): void {
  scan.addGroup(PATHS);
}

export function scanFrames(scan: Scan): usize {
  return scan.frames;
}

export function keepRecorded(scan: Scan, page: i32): void {
  scan.keepRecorded(page);
}

/** The pass has the scan as its listener. */
export function runScan(pass: Pass, scan: Scan, page: i32): void {
  pass.activate();
  Frame.firstPass = false;
  scan.run(page);
}

export function createSweptScan(scan: Scan): Listener {
  return new SweptScan(scan);
}
