import { CaptureFileError } from "./format";

/** A decompressor that is handed its input piece by piece. It may keep the pieces. */
export interface PushDecoder {
  push(piece: Uint8Array, last: boolean): void;
}

/** Drives a decoder in steps of `step` bytes, which bounds how much a single step can unpack. */
export async function* decodeInSteps(
  codec: string,
  step: number,
  create: (emit: (bytes: Uint8Array) => void) => PushDecoder,
  chunks: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const decoder = create((bytes) => bytes.length > 0 && ready.push(bytes));
  let offset = 0;

  function* push(piece: Uint8Array, last: boolean): Iterable<Uint8Array> {
    let failed: unknown;
    try {
      decoder.push(piece, last);
    } catch (error) {
      failed = error;
    }
    yield* ready.splice(0);
    if (failed instanceof CaptureFileError) throw failed;
    if (failed && last) {
      throw new CaptureFileError(`The ${codec} stream is cut short: it ends at byte ${offset}.`, "truncated", offset);
    }
    if (failed) throw new CaptureFileError(`The ${codec} stream is damaged after byte ${offset}.`, "damaged", offset);
    offset += piece.length;
  }

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += step) yield* push(new Uint8Array(chunk.subarray(at, at + step)), false);
  }
  yield* push(new Uint8Array(), true);
}
