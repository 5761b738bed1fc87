// The pcap of patched libpcaps, whose records carry a few more bytes of header. Some kept the standard magic number,
// so only the way their records follow one another tells them apart.
import { viewOf } from "./bytes";
import { type CaptureFormat, MAX_FRAME_LENGTH } from "./format";
import { FILE_HEADER_LENGTH, MICROSECOND_MAGIC, pcapFormat, RECORD_HEADER_LENGTH } from "./pcap";

const MODIFIED_MAGIC = 0xa1b2cd34;
const MODIFIED_HEADER_LENGTH = 24;
const RECORDS_TRIED = 8;

/** How many records follow one another with this header length, or -1 if one of them makes no sense. */
function soundRecords(head: Uint8Array, magic: number, headerLength: number): number {
  const view = viewOf(head);
  const little = view.getUint32(0, true) === magic;
  let count = 0;
  for (let at = FILE_HEADER_LENGTH; count < RECORDS_TRIED && at + RECORD_HEADER_LENGTH <= head.length; count++) {
    const captured = view.getUint32(at + 8, little);
    const length = view.getUint32(at + 12, little);
    if (view.getUint32(at + 4, little) >= 1e6 || captured > length || length > MAX_FRAME_LENGTH) return -1;
    if (captured === 0) return -1;
    at += headerLength + captured;
  }
  return count;
}

/** @param usualLength the header length that the magic number stands for, which wins wherever it fits */
function variant(format: string, magic: number, recordHeaderLength: number, usualLength?: number): CaptureFormat {
  const base = pcapFormat({ format, magic, recordHeaderLength, timeDigits: 6 });
  if (!usualLength) return base;
  return {
    ...base,
    recognises: (head) =>
      base.recognises(head) &&
      soundRecords(head, magic, usualLength) < 0 &&
      soundRecords(head, magic, recordHeaderLength) >= 2,
  };
}

/** To be tried in this order, and before standard pcap. */
export const modifiedPcaps = [
  variant("Red Hat 6.1 pcap", MICROSECOND_MAGIC, 24, RECORD_HEADER_LENGTH),
  variant("Nokia pcap", MICROSECOND_MAGIC, 20, RECORD_HEADER_LENGTH),
  variant("SuSE 6.3 pcap", MODIFIED_MAGIC, 28, MODIFIED_HEADER_LENGTH),
  variant("modified pcap", MODIFIED_MAGIC, MODIFIED_HEADER_LENGTH),
];
