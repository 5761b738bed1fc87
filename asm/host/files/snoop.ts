// Solaris snoop: RFC 1761.
import { hasMagic, viewOf } from "./bytes";
import {
  announce,
  type CaptureFormat,
  damaged,
  frameTooLong,
  LinkType,
  MAX_FRAME_LENGTH,
  MAX_RECORD_LENGTH,
} from "./format";

const FILE_HEADER_LENGTH = 16;
const RECORD_HEADER_LENGTH = 24;
const LINK_TYPES: Record<number, number> = {
  0: LinkType.Ethernet,
  2: LinkType.TokenRing,
  4: LinkType.Ethernet,
  8: LinkType.Fddi,
};

export const snoop: CaptureFormat = {
  recognises: (head) => hasMagic(head, "snoop\0\0\0"),
  open(sink, metadata) {
    metadata.format = "snoop";
    return {
      read(bytes, offset) {
        const view = viewOf(bytes);
        let at = 0;
        if (offset === 0) {
          if (bytes.length < FILE_HEADER_LENGTH) return 0;
          const linkType = LINK_TYPES[view.getUint32(12)] ?? LinkType.Unassigned;
          announce(sink, metadata, { linkType, snapLength: 0, timeDigits: 6, bigEndian: true });
          at = FILE_HEADER_LENGTH;
        }
        while (at + RECORD_HEADER_LENGTH <= bytes.length) {
          const captured = view.getUint32(at + 4);
          const recordLength = view.getUint32(at + 8);
          if (captured > MAX_FRAME_LENGTH) throw frameTooLong(offset + at, captured);
          if (recordLength < RECORD_HEADER_LENGTH + captured || recordLength > MAX_RECORD_LENGTH) {
            throw damaged(offset + at, `a record of ${recordLength} bytes claims a frame of ${captured}`);
          }
          if (at + recordLength > bytes.length) break;
          const microseconds = view.getUint32(at + 20);
          const seconds = view.getUint32(at + 16) + Math.floor(microseconds / 1e6);
          sink.addFrame(
            at + RECORD_HEADER_LENGTH,
            captured,
            view.getUint32(at),
            seconds,
            (microseconds % 1e6) * 1000,
            0,
            0,
          );
          at += recordLength;
        }
        return at;
      },
    };
  },
};
