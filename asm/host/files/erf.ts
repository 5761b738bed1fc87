// Endace's Extensible Record Format: EDM11-01, ERF Types Reference Guide. A file is records and nothing else.
import { viewOf } from "./bytes";
import { announce, type CaptureFormat, damaged, LinkType } from "./format";

const HEADER_LENGTH = 16;
const EXTENSION_LENGTH = 8;
const MORE_EXTENSIONS = 0x80;
const LAST_PACKET_TYPE = 29;
const PADDING_TYPE = 48;
const ETHERNET_TYPES = [2, 11, 16, 20];
/** Between an Ethernet record's header and its frame. */
const ETHERNET_PADDING = 2;
const HDLC_TYPES = [1, 10, 15, 17];
const IP_TYPES = [22, 23];
const CISCO_HDLC_ADDRESSES = [0x0f, 0x8f];
const YEAR = 366 * 86400;
const RECORDS_TRIED = 8;

function isSound(view: DataView, at: number): boolean {
  const type = view.getUint8(at + 8) & ~MORE_EXTENSIONS;
  return ((type >= 1 && type <= LAST_PACKET_TYPE) || type === PADDING_TYPE) && view.getUint16(at + 10) >= HEADER_LENGTH;
}

/** With no magic number to go by, the first records must be sound, follow one another, and be close in time. */
function recognises(head: Uint8Array): boolean {
  const view = viewOf(head);
  let count = 0;
  let at = 0;
  for (let before = 0; count < RECORDS_TRIED && at + HEADER_LENGTH <= head.length; count++) {
    const seconds = view.getUint32(at + 4, true);
    if (!isSound(view, at) || (before > 0 && seconds > 0 && Math.abs(seconds - before) > YEAR)) return false;
    before = seconds;
    at += view.getUint16(at + 10);
  }
  return (count >= 2 || (count === 1 && at === head.length)) && head.subarray(0, 256).includes(0);
}

/** A record of any other type is handed on whole. */
function linkTypeOf(type: number, firstByte: number): number {
  if (ETHERNET_TYPES.includes(type)) return LinkType.Ethernet;
  if (IP_TYPES.includes(type)) return LinkType.RawIp;
  if (!HDLC_TYPES.includes(type)) return LinkType.Erf;
  return CISCO_HDLC_ADDRESSES.includes(firstByte) ? LinkType.CiscoHdlc : LinkType.PppHdlc;
}

export const erf: CaptureFormat = {
  recognises,
  open(sink, metadata) {
    metadata.format = "ERF";
    const interfaces = new Map<number, number>();

    function interfaceOf(port: number, linkType: number): number {
      let index = interfaces.get(linkType * 4 + port);
      if (index !== undefined) return index;
      const naming = { id: interfaces.size, name: `Port ${"ABCD"[port]}` };
      index = announce(sink, metadata, { ...naming, linkType, snapLength: 0, timeDigits: 9, bigEndian: false });
      interfaces.set(linkType * 4 + port, index);
      return index;
    }

    function readRecord(bytes: Uint8Array, view: DataView, at: number, end: number, offset: number): void {
      let start = at + HEADER_LENGTH;
      for (let flag = at + 8; start <= end && bytes[flag] & MORE_EXTENSIONS; start += EXTENSION_LENGTH) flag = start;
      const linkType = linkTypeOf(bytes[at + 8] & ~MORE_EXTENSIONS, bytes[start]);
      if (linkType === LinkType.Ethernet) start += ETHERNET_PADDING;
      if (start > end) throw damaged(offset + at, "a record is shorter than its headers");
      const length = linkType === LinkType.Erf ? end - at : view.getUint16(at + 14);
      if (linkType === LinkType.Erf) start = at;
      // The time is in seconds, with 32 bits on each side of the point.
      const nanoseconds = Math.round((view.getUint32(at, true) / 2 ** 32) * 1e9);
      const seconds = view.getUint32(at + 4, true) + Math.floor(nanoseconds / 1e9);
      const index = interfaceOf(bytes[at + 9] & 3, linkType);
      sink.addFrame(start, Math.min(end - start, length), length, seconds, nanoseconds % 1e9, index, 0);
    }

    return {
      read(bytes, offset) {
        const view = viewOf(bytes);
        let at = 0;
        while (at + HEADER_LENGTH <= bytes.length) {
          if (!isSound(view, at)) throw damaged(offset + at, "a record has an unknown type or too short a length");
          const end = at + view.getUint16(at + 10);
          if (end > bytes.length) break;
          if ((bytes[at + 8] & ~MORE_EXTENSIONS) !== PADDING_TYPE) readRecord(bytes, view, at, end, offset);
          at = end;
        }
        return at;
      },
    };
  },
};
