// Marks, ignored frames, time references and edited comments.
import { Annotation } from "../../abi/annotations";
import { Bytes } from "../data/bytes";
import { SLACK } from "../data/memory";
import { Paged } from "../data/paged";
import { Frame, NO_TIME } from "../dissection/frame";
import { FrameIndex } from "./frame-index";

const flags = new Paged<u8>();
/** The frames that are time references, in order. */
const references: i32[] = [];
const comments = new Map<i32, StaticArray<u8>>();

export class Annotations {
  /** Every bit that any frame has had, so that a capture without them pays one test. */
  static used: i32 = 0;

  static get isEmpty(): bool {
    return Annotations.used === 0 && comments.size === 0;
  }

  @inline
  static has(frame: i32, annotation: Annotation): bool {
    return (Annotations.used & annotation) !== 0 && (flags.get(frame - 1) & annotation) !== 0;
  }

  /** The time that the frame's relative time counts from. */
  static originOf(frame: i32): i64 {
    const count = referencesUpTo(frame);
    const time = count > 0 ? FrameIndex.times.get(references[count - 1] - 1) : NO_TIME;
    return time === NO_TIME ? Frame.firstTime : time;
  }

  /** The comments that replace the file's, each ended by a zero byte; or null. */
  @inline
  static commentsOf(frame: i32): Bytes | null {
    return comments.size > 0 ? editedComments(frame) : null;
  }
}

function editedComments(frame: i32): Bytes | null {
  if (!comments.has(frame)) return null;
  const text = comments.get(frame);
  return Bytes.view(changetype<usize>(text), text.length - i32(SLACK));
}

function referencesUpTo(frame: i32): i32 {
  let low = 0;
  for (let high = references.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (references[middle] <= frame) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Replaces all frames' annotations with a byte of `Annotation` bits for each, and forgets the edited comments. */
export function setAnnotations(data: usize, count: i32): void {
  flags.release();
  references.length = 0;
  comments.clear();
  Annotations.used = 0;
  for (let index = 0; index < count; index++) {
    const bits = load<u8>(data + index);
    if (!bits) continue;
    flags.set(index, bits);
    Annotations.used |= bits;
    if (bits & Annotation.Reference) references.push(index + 1);
  }
}

export function setComments(frame: i32, data: usize, length: i32): void {
  const text = new StaticArray<u8>(length + i32(SLACK));
  memory.copy(changetype<usize>(text), data, length);
  comments.set(frame, text);
}
