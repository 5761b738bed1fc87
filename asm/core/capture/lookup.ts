// The frame index, for the host.
import { NO_TIME } from "../dissection/frame";
import { FrameIndex } from "./frame-index";

export function frameCount(): i32 {
  return FrameIndex.count;
}

export function frameOffset(frame: i32): f64 {
  return f64(FrameIndex.offsetOf(frame - 1));
}

export function frameCapturedLength(frame: i32): i32 {
  return FrameIndex.capturedLengthOf(frame - 1);
}

export function frameLength(frame: i32): u32 {
  return FrameIndex.lengths.get(frame - 1);
}

export function frameOptionsLength(frame: i32): i32 {
  return FrameIndex.optionsLengths.get(frame - 1);
}

export function frameInterface(frame: i32): i32 {
  return FrameIndex.interfaceOf(frame - 1);
}

export function frameHasTime(frame: i32): bool {
  return FrameIndex.times.get(frame - 1) !== NO_TIME;
}

export function frameTime(frame: i32): i64 {
  return FrameIndex.times.get(frame - 1);
}
