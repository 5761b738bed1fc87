/** The 64-bit floats that start an offer as the host gets it. Its texts follow, and then its bytes if they are wanted. */
export enum OfferRecord {
  Frame,
  /** Its place among the channel's offers in the frame. */
  Ordinal,
  Group,
  Part,
  Position,
  /** Of what was captured, and of what was sent. */
  Captured,
  Length,
  SourcePort,
  DestinationPort,
  /** Of the source and destination addresses, the name and the media type, with a NUL between them. */
  TextLength,
  Words,
}

/** For a group, a part or a position: there is none, or any will do. */
export const NONE = -1;
