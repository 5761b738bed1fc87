// Microsoft Network Monitor's capture format, version 2. Its table of frames comes last, and a reader here sees a file
// once and in order. So the frames are taken one behind the other, and the table is checked against them afterwards.
import { hasMagic, viewOf } from "./bytes";
import {
  announce,
  CaptureFileError,
  type CaptureFormat,
  type CaptureMetadata,
  damaged,
  frameTooLong,
  LinkType,
  MAX_FRAME_LENGTH,
  type RecordSink,
} from "./format";
import { Clock } from "./pcapng-clock";

const RECORD_HEADER_LENGTH = 16;
/** Writers pad the file's 72 bytes of header to 128, or do not. */
const FIRST_FRAME_OFFSETS = [128, 72];
/** Where the header has the offset of the frame table, and those of user data, comments and the like. */
const TABLE_OFFSET = 24;
const OTHER_PART_OFFSETS = [32, 40, 48, 56, 64];
/** By minor version: a frame's own medium from 2.1, its process from 2.2, and its time in UTC from 2.3. */
const TRAILER_LENGTHS = [0, 2, 6, 15];
const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

const PCAP_MEDIA = 0xe000;
const MEDIA: Record<number, number> = {
  1: LinkType.Ethernet,
  2: LinkType.TokenRing,
  3: LinkType.Fddi,
  7: LinkType.RawIp,
  8: LinkType.RawIp,
  9: LinkType.RawIp,
};

export const netmon: CaptureFormat = {
  recognises: (head) => hasMagic(head, "GMBU") && head[5] === 2,
  open(sink, metadata) {
    metadata.format = "Network Monitor 2";
    return new NetmonReader(sink, metadata);
  },
};

class NetmonReader {
  private started = false;
  private minorVersion = 0;
  private medium = 0;
  private startMilliseconds = 0;
  private framesEnd = 0;
  private tableStart = 0;
  private tableEnd = 0;
  /** The frames' offsets less the table's entries. */
  private offsetBalance = 0;
  private readonly utc = new Clock(7, -SECONDS_FROM_1601_TO_1970);
  private readonly interfaces = new Map<number, number>();

  constructor(
    private readonly sink: RecordSink,
    private readonly metadata: CaptureMetadata,
  ) {}

  read(bytes: Uint8Array, offset: number): number {
    const view = viewOf(bytes);
    const first = this.started ? 0 : this.readHeader(view);
    if (!this.started) return 0;
    const at = this.readFrames(view, first, offset);
    return offset + at < this.framesEnd ? at : this.checkTable(view, at, offset);
  }

  end(rest: Uint8Array, offset: number): void {
    if (rest.length > 0 || offset >= this.tableEnd) return;
    const message = `The file is cut short: it ends at byte ${offset}, before its table of frames does.`;
    throw new CaptureFileError(message, "truncated", offset);
  }

  /** Returns where the first frame is. */
  private readHeader(view: DataView): number {
    if (view.byteLength < FIRST_FRAME_OFFSETS[1]) return 0;
    this.tableStart = view.getUint32(TABLE_OFFSET, true);
    this.tableEnd = this.tableStart + view.getUint32(TABLE_OFFSET + 4, true);
    if (view.byteLength < Math.min(this.tableStart, FIRST_FRAME_OFFSETS[0] + RECORD_HEADER_LENGTH)) return 0;
    if (this.tableStart === 0) throw damaged(TABLE_OFFSET, "it has no table of frames, so it was never closed");
    this.minorVersion = Math.min(view.getUint8(4), TRAILER_LENGTHS.length - 1);
    this.medium = view.getUint16(6, true);
    // A SYSTEMTIME, in a zone that the file does not name.
    const [year, month, , day, ...clock] = Array.from({ length: 8 }, (_, index) => view.getUint16(8 + index * 2, true));
    this.startMilliseconds = new Date(year, month - 1, day, clock[0], clock[1], clock[2], clock[3]).getTime();

    const holdsFrame = (at: number) =>
      at + RECORD_HEADER_LENGTH <= this.tableStart && view.getUint32(at + 12, true) > 0;
    const first = FIRST_FRAME_OFFSETS.findLast(holdsFrame) ?? Math.min(this.tableStart, view.byteLength);
    const parts = OTHER_PART_OFFSETS.map((at) => view.getUint32(at, true)).filter((start) => start > first);
    this.framesEnd = Math.min(this.tableStart, ...parts);
    this.started = true;
    return first;
  }

  private readFrames(view: DataView, from: number, offset: number): number {
    const trailerLength = TRAILER_LENGTHS[this.minorVersion];
    let at = from;
    while (offset + at < this.framesEnd && at + RECORD_HEADER_LENGTH <= view.byteLength) {
      const captured = view.getUint32(at + 12, true);
      if (captured > MAX_FRAME_LENGTH) throw frameTooLong(offset + at, captured);
      const trailer = at + RECORD_HEADER_LENGTH + captured;
      if (offset + trailer + trailerLength > this.framesEnd) throw damaged(offset + at, "a frame runs past the last");
      if (trailer + trailerLength > view.byteLength) break;
      this.addFrame(view, at, trailer);
      this.offsetBalance = (this.offsetBalance + offset + at) >>> 0;
      at = trailer + trailerLength;
    }
    return at;
  }

  private addFrame(view: DataView, at: number, trailer: number): void {
    const start = at + RECORD_HEADER_LENGTH;
    const length = view.getUint32(at + 8, true);
    const index = this.interfaceOf(this.minorVersion >= 1 ? view.getUint16(trailer, true) : this.medium);
    if (this.minorVersion >= 3 && view.getUint32(trailer + 10, true) !== 0) {
      this.utc.set(view.getUint32(trailer + 10, true), view.getUint32(trailer + 6, true));
      this.sink.addFrame(start, trailer - start, length, this.utc.seconds, this.utc.nanoseconds, index, 0);
      return;
    }
    const microseconds =
      this.startMilliseconds * 1000 + view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    const seconds = Math.floor(microseconds / 1e6);
    this.sink.addFrame(start, trailer - start, length, seconds, (microseconds - seconds * 1e6) * 1000, index, 0);
  }

  private interfaceOf(medium: number): number {
    let index = this.interfaces.get(medium);
    if (index !== undefined) return index;
    const linkType = (medium & 0xf000) === PCAP_MEDIA ? medium - PCAP_MEDIA : (MEDIA[medium] ?? LinkType.Unassigned);
    const timeDigits = this.minorVersion >= 3 ? 7 : 6;
    index = announce(this.sink, this.metadata, { linkType, snapLength: 0, timeDigits, bigEndian: false });
    this.interfaces.set(medium, index);
    return index;
  }

  private checkTable(view: DataView, from: number, offset: number): number {
    let at = Math.max(from, this.tableStart - offset);
    for (; offset + at + 4 <= this.tableEnd; at += 4) {
      if (at + 4 > view.byteLength) return Math.min(at, view.byteLength);
      this.offsetBalance = (this.offsetBalance - view.getUint32(at, true)) >>> 0;
    }
    if (this.offsetBalance !== 0) throw damaged(this.tableStart, "its table does not list the frames that were found");
    return view.byteLength;
  }
}
