// The fields whose values follow from the frame index.
import { Annotation } from "../../abi/annotations";
import { Annotations } from "../capture/annotations";
import { FrameIndex } from "../capture/frame-index";
import { NO_BYTES } from "../data/bytes";
import { PAGE_ENTRIES } from "../data/paged";
import { Frame, NO_TIME, orEpoch } from "../dissection/frame";
import { addItem } from "../dissection/items";
import { Field } from "../registry/field";

export enum IndexValue {
  None,
  Number,
  Length,
  CapturedLength,
  Marked,
  Ignored,
  Time,
  RelativeTime,
  Delta,
}

export function indexValueOf(field: Field): IndexValue {
  if (field.protocol.name !== "frame") return IndexValue.None;
  const name = field.name;
  if (name === "frame.number") return IndexValue.Number;
  if (name === "frame.len") return IndexValue.Length;
  if (name === "frame.cap_len") return IndexValue.CapturedLength;
  if (name === "frame.marked") return IndexValue.Marked;
  if (name === "frame.ignored") return IndexValue.Ignored;
  if (name === "frame.time" || name === "frame.time_epoch") return IndexValue.Time;
  if (name === "frame.time_relative") return IndexValue.RelativeTime;
  return name === "frame.time_delta" ? IndexValue.Delta : IndexValue.None;
}

export function lengthAt(which: IndexValue, index: i32): i32 {
  return which === IndexValue.Length ? FrameIndex.lengths.get(index) : FrameIndex.capturedLengthOf(index);
}

/** Sets the number, lengths and time of `Frame`. */
export function replayFrame(index: i32): void {
  const time = FrameIndex.times.get(index);
  Frame.number = index + 1;
  Frame.length = FrameIndex.lengths.get(index);
  Frame.capturedLength = FrameIndex.capturedLengthOf(index);
  Frame.hasTime = time !== NO_TIME;
  Frame.time = orEpoch(time);
}

/** Follows `replayFrame`. */
export function replayIndexValue(field: Field, which: IndexValue): void {
  if (which >= IndexValue.Time && !Frame.hasTime) return;
  let value = Frame.time;
  if (which === IndexValue.Number) value = Frame.number;
  else if (which === IndexValue.Length) value = u32(Frame.length);
  else if (which === IndexValue.CapturedLength) value = Frame.capturedLength;
  else if (which !== IndexValue.Time) value = derivedAt(which, Frame.number - 1, value);
  addItem(field, value, NO_BYTES);
}

function derivedAt(which: IndexValue, index: i32, time: i64): i64 {
  if (which === IndexValue.Number) return index + 1;
  if (which === IndexValue.CapturedLength) return FrameIndex.capturedLengthOf(index);
  if (which === IndexValue.Marked) return i64(Annotations.has(index + 1, Annotation.Marked));
  if (which === IndexValue.Ignored) return i64(Annotations.has(index + 1, Annotation.Ignored));
  if (which === IndexValue.RelativeTime) return time - Annotations.originOf(index + 1);
  return time - orEpoch(FrameIndex.times.get(max(index - 1, 0)));
}

const found = memory.data(PAGE_ENTRIES >> 3, 16);

/** The address of a bitmap of the page's frames in which the field is from `low` to `high`, or is not if `outside`. */
export function scanIndex(field: i32, page: i32, low: i64, high: i64, outside: bool): usize {
  const which = indexValueOf(Field.all[field]);
  const isLength =
    which === IndexValue.Length || (which === IndexValue.CapturedLength && !FrameIndex.uncaptured.page(page));
  if (isLength) scanLengths(FrameIndex.lengths.page(page), low, high, outside);
  else if (which === IndexValue.Time) scanTimes(FrameIndex.times.page(page), 0, low, high, outside);
  else if (which === IndexValue.RelativeTime && !(Annotations.used & Annotation.Reference))
    scanTimes(FrameIndex.times.page(page), Frame.firstTime, low, high, outside);
  else scanDerived(which, page, low, high, outside);
  return found;
}

function scanDerived(which: IndexValue, page: i32, low: i64, high: i64, outside: bool): void {
  for (let byte = 0; byte < PAGE_ENTRIES >> 3; byte++) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) {
      const index = page * PAGE_ENTRIES + (byte << 3) + bit;
      const time = which >= IndexValue.Time ? FrameIndex.times.get(index) : 0;
      const value = derivedAt(which, index, time);
      bits |= i32(time !== NO_TIME && (value >= low && value <= high) !== outside) << bit;
    }
    store<u8>(found + byte, bits);
  }
}

function scanLengths(lengths: usize, low: i64, high: i64, outside: bool): void {
  const first = max<i64>(low, 0);
  const last = min<i64>(high, u32.MAX_VALUE);
  const flip = outside ? 0xff : 0;
  if (first > last) {
    memory.fill(found, u8(flip), PAGE_ENTRIES >> 3);
    return;
  }
  const start = i32x4.splat(i32(first));
  const span = i32x4.splat(i32(last - first));
  for (let byte = 0; byte < PAGE_ENTRIES >> 3; byte++) {
    const at = lengths + (byte << 5);
    const lower = i32x4.bitmask(i32x4.le_u(i32x4.sub(v128.load(at), start), span));
    const upper = i32x4.bitmask(i32x4.le_u(i32x4.sub(v128.load(at, 16), start), span));
    store<u8>(found + byte, (lower | (upper << 4)) ^ flip);
  }
}

function scanTimes(times: usize, origin: i64, low: i64, high: i64, outside: bool): void {
  const origins = i64x2.splat(origin);
  const lows = i64x2.splat(low);
  const highs = i64x2.splat(high);
  const none = i64x2.splat(NO_TIME);
  const flip = i64x2.splat(outside ? -1 : 0);
  for (let byte = 0; byte < PAGE_ENTRIES >> 3; byte++) {
    let bits = 0;
    for (let pair = 0; pair < 4; pair++) {
      const time = v128.load(times + (byte << 6) + (pair << 4));
      const value = i64x2.sub(time, origins);
      const within = v128.and(i64x2.ge_s(value, lows), i64x2.le_s(value, highs));
      bits |= i64x2.bitmask(v128.andnot(v128.xor(within, flip), i64x2.eq(time, none))) << (pair << 1);
    }
    store<u8>(found + byte, bits);
  }
}
