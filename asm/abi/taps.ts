/** The bits of one protocol in a frame's path. */
export enum PathEntry {
  Id = 0x3fff,
  /** It is part of the packet that an error message quotes. */
  Quoted = 0x4000,
  /** It has a line of its own at the top of the tree. */
  TopLevel = 0x8000,
}

/**
 * The 32-bit words that a tap writes for a frame. `Values` is an id for its path and items. A negative one is new, and is
 * followed by the number of path entries, the number of items, the entries, and the items, each padded to 8 bytes.
 */
export enum TappedFrame {
  Number = 0,
  Length = 1,
  CapturedLength = 2,
  Values = 3,
  /** Nanoseconds since the first frame, as a 64-bit float. */
  Time = 4,
  /** A 64-bit float follows for each of the tap's measures. */
  Words = 6,
}

/** The 32-bit words of an item. */
export enum TappedItem {
  /** Its field's place in the tap's list. */
  Field = 0,
  /** Its layer; in an ordered tap, its place among the frame's items. */
  Place = 1,
  /** 64 bits: a number, or the length of the bytes or the text that follow. */
  Value = 2,
  Words = 4,
}
