// What the core and the host pass each other in bulk.
import { Text } from "../data/text";

const FULL = 1 << 20;

/** Listeners write here. A pass pauses when it is full, so that the host can take it. */
export const output = Text.createLasting(FULL + (1 << 16));
const input = Text.createLasting(1 << 12);

export function isOutputFull(): bool {
  return output.length >= FULL;
}

export function outputData(): usize {
  return output.data;
}

/** How much there is. It is emptied, and its bytes are valid until the engine next runs. */
export function takeOutput(): i32 {
  const length = output.length;
  output.clear();
  return length;
}

export function writeWord(value: u32): void {
  store<u32>(output.reserve(4), value);
  output.length += 4;
}

/** Room for the host to put a call's arguments in, valid until the next call of this. */
export function reserveInput(length: i32): usize {
  return input.reserve(length);
}
