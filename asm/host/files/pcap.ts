// The pcap format: draft-ietf-opsawg-pcap.
import { viewOf } from "./bytes";
import {
  announce,
  type CaptureFormat,
  type CaptureMetadata,
  damaged,
  frameTooLong,
  MAX_FRAME_LENGTH,
  type RecordSink,
} from "./format";

export const MICROSECOND_MAGIC = 0xa1b2c3d4;
export const NANOSECOND_MAGIC = 0xa1b23c4d;
export const FILE_HEADER_LENGTH = 24;
export const RECORD_HEADER_LENGTH = 16;
/** Set in the link type's word when its top four bits count the 16-bit words of frame check sequence. */
export const FCS_PRESENT = 0x04000000;

/** What tells one member of the pcap family from another. */
export interface PcapVariant {
  format: string;
  magic: number;
  timeDigits: 6 | 9;
  recordHeaderLength: number;
}

export function pcapFormat(variant: PcapVariant): CaptureFormat {
  return {
    recognises: (head) =>
      head.length >= 4 && [true, false].some((little) => viewOf(head).getUint32(0, little) === variant.magic),
    open(sink, metadata) {
      metadata.format = variant.format;
      return new PcapReader(sink, metadata, variant);
    },
  };
}

const standard = { format: "pcap", recordHeaderLength: RECORD_HEADER_LENGTH };
export const pcap = pcapFormat({ ...standard, magic: MICROSECOND_MAGIC, timeDigits: 6 });
export const nanosecondPcap = pcapFormat({ ...standard, magic: NANOSECOND_MAGIC, timeDigits: 9 });

class PcapReader {
  private started = false;
  private little = true;
  /** Before version 2.4, writers did not agree on the order of a record's two lengths. */
  private lengthsInAnyOrder = false;

  constructor(
    private readonly sink: RecordSink,
    private readonly metadata: CaptureMetadata,
    private readonly variant: PcapVariant,
  ) {}

  read(bytes: Uint8Array, offset: number): number {
    const view = viewOf(bytes);
    if (this.started) return this.readRecords(view, 0, offset);
    if (bytes.length < FILE_HEADER_LENGTH) return 0;
    this.readHeader(view);
    return this.readRecords(view, FILE_HEADER_LENGTH, offset);
  }

  private readHeader(view: DataView): void {
    const little = view.getUint32(0, true) === this.variant.magic;
    const major = view.getUint16(4, little);
    const minor = view.getUint16(6, little);
    if (major < 2) throw damaged(4, `pcap has no version ${major}.${minor}`);
    const link = view.getUint32(20, little);
    const description = {
      linkType: link & 0xffff,
      snapLength: view.getUint32(16, little),
      timeDigits: this.variant.timeDigits,
      bigEndian: !little,
      ...(link & FCS_PRESENT ? { fcsLength: (link >>> 28) * 2 } : {}),
    };
    this.little = little;
    this.lengthsInAnyOrder = major > 2 || minor < 4;
    this.started = true;
    announce(this.sink, this.metadata, description);
  }

  private readRecords(view: DataView, from: number, offset: number): number {
    const { sink, little, lengthsInAnyOrder } = this;
    const headerLength = this.variant.recordHeaderLength;
    const scale = this.variant.timeDigits === 6 ? 1000 : 1;
    const end = view.byteLength;
    let at = from;
    while (at + headerLength <= end) {
      let captured = view.getUint32(at + 8, little);
      let length = view.getUint32(at + 12, little);
      if (lengthsInAnyOrder && captured > length) {
        const greater = captured;
        captured = length;
        length = greater;
      }
      if (captured > MAX_FRAME_LENGTH) throw frameTooLong(offset + at, captured);
      const start = at + headerLength;
      if (start + captured > end) break;
      let seconds = view.getUint32(at, little);
      let nanoseconds = view.getUint32(at + 4, little) * scale;
      if (nanoseconds >= 1e9) {
        seconds += Math.floor(nanoseconds / 1e9);
        nanoseconds %= 1e9;
      }
      sink.addFrame(start, captured, length, seconds, nanoseconds, 0, 0);
      at = start + captured;
    }
    return at;
  }
}
