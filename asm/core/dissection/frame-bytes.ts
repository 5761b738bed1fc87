import { Bytes, NO_BYTES } from "../data/bytes";
import { Frame } from "./frame";

/**
 * Bytes that a global holds from one part of a dissector to another. A frame's memory is used again by the next, and a
 * damaged packet may skip the part that sets them, so in any other frame they are empty.
 */
export class FrameBytes {
  private held: Bytes = NO_BYTES;
  private stamp: u32 = 0;

  get(): Bytes {
    return this.stamp === Frame.stamp ? this.held : NO_BYTES;
  }

  set(bytes: Bytes): void {
    this.held = bytes;
    this.stamp = Frame.stamp;
  }
}
