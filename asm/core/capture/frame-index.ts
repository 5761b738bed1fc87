import { Paged } from "../data/paged";

const OFFSET_BITS = 44;

/** What is kept of every frame. The arrays are indexed by frame number less one. */
export class FrameIndex {
  static count: i32 = 0;

  /** Nanoseconds since 1970, or NO_TIME. */
  static readonly times: Paged<i64> = new Paged<i64>();
  static readonly lengths: Paged<i32> = new Paged<i32>();
  /** Length less captured length. Most captures need no page of it. */
  static readonly uncaptured: Paged<i32> = new Paged<i32>();
  static readonly optionsLengths: Paged<i32> = new Paged<i32>();
  static readonly notes: Paged<usize> = new Paged<usize>();
  /** The file offset of the frame's bytes, with its interface's index above it. */
  private static readonly places: Paged<u64> = new Paged<u64>();

  static capturedLengthOf(index: i32): i32 {
    return FrameIndex.lengths.get(index) - FrameIndex.uncaptured.get(index);
  }

  static setPlace(index: i32, offset: i64, interfaceIndex: i32): void {
    FrameIndex.places.set(index, u64(offset) | (u64(interfaceIndex) << OFFSET_BITS));
  }

  static offsetOf(index: i32): i64 {
    return FrameIndex.places.get(index) & ((1 << OFFSET_BITS) - 1);
  }

  static interfaceOf(index: i32): i32 {
    return i32(FrameIndex.places.get(index) >> OFFSET_BITS);
  }
}
