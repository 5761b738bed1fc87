import { concatenate, hasMagic } from "./bytes";

export type Decompress = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

export const GZIP_MAGIC = "\x1f\x8b\x08";

const CODECS: [magic: string, load: () => Promise<Decompress>][] = [
  [GZIP_MAGIC, async () => (await import("./gzip")).gunzip],
  ["\x28\xb5\x2f\xfd", async () => (await import("./zstd")).unzstd],
  // A skippable frame, which pzstd begins with.
  ["\x50\x2a\x4d\x18", async () => (await import("./zstd")).unzstd],
  ["\x04\x22\x4d\x18", async () => (await import("./lz4")).unlz4],
];

/**
 * What unpacks a file that begins with `head` (four bytes are enough), or nothing if it is not compressed.
 *
 * The function it returns needs each input chunk only until it asks for the next, and its own chunks are valid as long.
 * Where the stream is cut short or damaged, it yields all that came before and then throws a CaptureFileError.
 */
export function decompressor(head: Uint8Array): Decompress | undefined {
  const load = CODECS.find(([magic]) => hasMagic(head, magic))?.[1];
  if (!load) return undefined;
  return async function* (chunks) {
    yield* (await load())(chunks);
  };
}

/** A stream as it is, or unpacked if its first bytes show that it is compressed. */
export async function* decompressed(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array();
  while (head.length < 4) {
    const { done, value } = await iterator.next();
    if (done) break;
    head = concatenate([head, value]);
  }
  async function* whole(): AsyncIterable<Uint8Array> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  yield* decompressor(head)?.(whole()) ?? whole();
}
