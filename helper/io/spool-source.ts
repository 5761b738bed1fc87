import { openSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../errors";
import { FileSource } from "./file-source";

/** The file loses its name at once, so the system removes it however this process ends. */
function openTemporaryFile(): number {
  const path = join(tmpdir(), `baleen-${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    const descriptor = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return descriptor;
  } catch (error) {
    throw fileError("written", path, error);
  }
}

/** Gives random access to a stream by keeping what has come of it in a temporary file. */
export class SpoolSource extends FileSource {
  private ending: { error?: unknown } | undefined;

  /** @param grow calls `append` or `finish`, and resolves once it has */
  constructor(private readonly grow: (spool: SpoolSource) => Promise<void>) {
    super(openTemporaryFile());
  }

  /** A spool that reads its stream only as far as it is read itself. */
  static of(stream: AsyncIterable<Uint8Array>): SpoolSource {
    const iterator = stream[Symbol.asyncIterator]();
    return new SpoolSource(async (spool) => {
      try {
        const { done, value } = await iterator.next();
        if (done) spool.finish();
        else spool.append(value);
      } catch (error) {
        spool.finish(error);
      }
    });
  }

  append(bytes: Uint8Array): void {
    try {
      for (let at = 0; at < bytes.length; ) at += writeSync(this.descriptor, bytes, at, undefined, this.size + at);
    } catch (error) {
      throw fileError("written", join(tmpdir(), "(temporary file)"), error);
    }
    this.size += bytes.length;
  }

  /** @param error what readers get after the last byte */
  finish(error?: unknown): void {
    this.ending ??= { error };
  }

  override async *chunks(offset: number): AsyncIterable<Uint8Array> {
    const buffer = new Uint8Array(1024 * 1024);
    for (let at = offset; ; ) {
      if (at < this.size) {
        const length = this.read(at, buffer);
        at += length;
        yield buffer.subarray(0, length);
      } else if (!this.ending) await this.grow(this);
      else if (this.ending.error) throw this.ending.error;
      else return;
    }
  }
}
