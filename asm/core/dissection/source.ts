import { allocateForFrame } from "../data/memory";
import { Frame } from "./frame";
import { Layer } from "./layer";

export const NOT_STORED: i64 = -1;
const FUEL_PER_BYTE = 16;

/** Bytes that items point into: the frame's own, or reassembled, decrypted or decompressed ones. */
@unmanaged
export class Source {
  /** Where its bytes are in the capture, or NOT_STORED. */
  address: i64;
  data: usize;
  length: i32;
  /** The frame that its bytes came in. */
  frame: i32;
  /** Its tab in the bytes pane, or -1 if it has none. */
  index: i32;
  name: string;
  next: Source | null;

  static first: Source | null = null;
  static last: Source | null = null;
  /** Bytes of all sources since the last collection: a measure of how much garbage there may be. */
  static bytesSeen: u64 = 0;

  /** One that is not shown. */
  static unlisted(data: usize, length: i32): Source {
    const source = changetype<Source>(allocateForFrame(offsetof<Source>()));
    source.address = NOT_STORED;
    source.data = data;
    source.length = length;
    source.frame = Frame.number;
    source.index = -1;
    source.name = "";
    source.next = null;
    return source;
  }

  static add(name: string, data: usize, length: i32): Source {
    const source = Source.unlisted(data, length);
    const last = Source.last;
    source.name = name;
    source.index = last ? last.index + 1 : 0;
    if (last) last.next = source;
    else Source.first = source;
    Source.last = source;
    Source.bytesSeen += length;
    Layer.fuel = i32(min<i64>(i64(Layer.fuel) + i64(length) * FUEL_PER_BYTE, i32.MAX_VALUE));
    return source;
  }
}
