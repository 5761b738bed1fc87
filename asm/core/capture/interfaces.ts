import { Bytes, NO_BYTES } from "../data/bytes";
import { kept } from "../data/memory";

@unmanaged
export class CaptureInterface {
  linkType: i32;
  /** Its number within its section, and the section's from 1; -1 and 0 where the format has no such notion. */
  id: i32;
  section: i32;
  timeDigits: i32;
  /** Bytes of frame check sequence that end each frame, or -1 if the file does not say. */
  fcsLength: i32;
  name: Bytes;
  description: Bytes;
  /** The byte order of the file. */
  bigEndian: bool;
}

export const interfaces: usize[] = [];

export function addInterface(
  linkType: i32,
  id: i32,
  section: i32,
  timeDigits: i32,
  fcsLength: i32,
  bigEndian: bool,
  text: usize,
  nameLength: i32,
  descriptionLength: i32,
): void {
  const added = kept<CaptureInterface>();
  added.linkType = linkType;
  added.id = id;
  added.section = section;
  added.timeDigits = timeDigits;
  added.fcsLength = fcsLength;
  added.bigEndian = bigEndian;
  added.name = nameLength > 0 ? Bytes.view(text, nameLength).keep() : NO_BYTES;
  added.description = descriptionLength > 0 ? Bytes.view(text + nameLength, descriptionLength).keep() : NO_BYTES;
  interfaces.push(changetype<usize>(added));
}
