// RFC 1952. fflate unpacks the members, and leaves their checksums to its caller.
import { Gunzip } from "fflate";
import { ByteBuffer } from "./byte-buffer";
import { viewOf } from "./bytes";
import type { Decompress } from "./compression";
import { CaptureFileError } from "./format";
import { decodeInSteps, type PushDecoder } from "./push-decoder";

/** DEFLATE unpacks at most a thousandfold. */
const STEP = 64 * 1024;
/** A member's end is known once the next header has been read, which may be this far on. */
const LOOK_BACK = 4 * STEP;
const TRAILER_LENGTH = 8;

/** Four tables of 256, to take four bytes at a time. */
const CRC_TABLES = Int32Array.from({ length: 1024 }, (_, index) => {
  let value = index & 0xff;
  for (let bits = 8 * (1 + (index >> 8)); bits > 0; bits--) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function crc32(before: number, bytes: Uint8Array): number {
  const view = viewOf(bytes);
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const word = crc ^ view.getInt32(at, true);
    const low = CRC_TABLES[768 + (word & 0xff)] ^ CRC_TABLES[512 + ((word >> 8) & 0xff)];
    crc = low ^ CRC_TABLES[256 + ((word >> 16) & 0xff)] ^ CRC_TABLES[word >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLES[(crc ^ bytes[at]) & 0xff];
  return ~crc;
}

function checkedGunzip(emit: (bytes: Uint8Array) => void): PushDecoder {
  const recent = new ByteBuffer();
  let pushed = 0;
  let crc = 0;

  function endMember(end: number): void {
    const at = recent.length - (pushed - end) - TRAILER_LENGTH;
    if (at >= 0 && viewOf(recent.contents).getInt32(at, true) !== crc) {
      const message = `The gzip stream has no matching checksum at byte ${end}: frames before it may be wrong.`;
      throw new CaptureFileError(message, "damaged", end);
    }
    crc = 0;
  }

  const decoder = new Gunzip((bytes) => {
    crc = crc32(crc, bytes);
    emit(bytes);
  });
  decoder.onmember = endMember;
  return {
    push(piece, last) {
      if (recent.length > 4 * LOOK_BACK) recent.dropFront(recent.length - LOOK_BACK);
      recent.append(piece);
      pushed += piece.length;
      decoder.push(piece, last);
      if (last) endMember(pushed);
    },
  };
}

export const gunzip: Decompress = (chunks) => decodeInSteps("gzip", STEP, checkedGunzip, chunks);
