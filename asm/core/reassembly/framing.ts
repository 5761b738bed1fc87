// How a dissector says where its messages end on a stream.
import { Cursor } from "../dissection/cursor";

/**
 * A measure (see `Dissector.framedBy`) gets a cursor over the bytes that have come, and returns the length of the
 * message that starts there, which may be more than has come; or NEED_MORE, UNTIL_CLOSE or `continueAfter(…)`. For
 * bytes that are not its protocol's it returns `packet.remaining`. It runs in the first pass alone, so it may look at
 * conversation state as it is; it reads no fields.
 */
export class Framing {
  /** How much of the message lies before the cursor: zero unless the measure has returned `continueAfter`. */
  static offset: i32 = 0;
  /** The measure's own. It is zero at the start of a message, and kept from one call to the next. */
  static state: u64 = 0;
}

/** Measure again from the same place when more has come. */
export const NEED_MORE = 0;

/** The message ends when the sender closes the stream. */
export const UNTIL_CLOSE = i32.MAX_VALUE;

/** Anything longer is dissected as several messages. */
export const MAX_MESSAGE = 1 << 30;

/**
 * The next `length` bytes, at least one, belong to the message and it goes on: measure again behind them. A message
 * of many chunks or lines is measured this way, so that no byte is looked at twice.
 */
export function continueAfter(length: i32): i32 {
  return -min(max(length, 1), MAX_MESSAGE);
}

/** For a message that holds its length in `size` bytes at `offset`, and is `extra` bytes longer than that says. */
export function measureByLength(packet: Cursor, offset: i32, size: i32, extra: i32): i32 {
  if (packet.remaining < offset + size) return NEED_MORE;
  const length = i64(min<u64>(packet.numberAt(offset, size), MAX_MESSAGE)) + extra;
  return length < offset + size ? packet.remaining : i32(length);
}

/** For a protocol of lines: every whole line that has come. */
export function measureLines(packet: Cursor): i32 {
  let length = packet.captured;
  while (length > 0 && packet.u8At(length - 1) !== 0x0a) length--;
  return length > 0 ? length : continueAfter(packet.remaining);
}
