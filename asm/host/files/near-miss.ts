import { hasMagic } from "./bytes";
import { CaptureFileError } from "./format";

const OTHER_FILES: [magic: string, what: string][] = [
  ["PK\x03\x04", "a zip archive. Unpack it and open the capture inside"],
  ["%PDF-", "a PDF document"],
  ["\x89PNG", "a PNG image"],
];

/** The refusal of a file that begins with `head` and is of no format that can be read, with what it seems to be. */
export function notACapture(head: Uint8Array): CaptureFileError {
  if (head.length === 0) return new CaptureFileError("The file is empty.", "unrecognised");
  const what = OTHER_FILES.find(([magic]) => hasMagic(head, magic))?.[1];
  return new CaptureFileError(`This is not a capture file${what ? `: it seems to be ${what}` : ""}.`, "unrecognised");
}
