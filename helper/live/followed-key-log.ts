import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { errorCode, fileError } from "../errors";

/** A client logs a handshake's secrets only after the server's first encrypted records, so packets wait this long. */
export const KEY_DELAY_MILLISECONDS = 200;
const NEWLINE = 0x0a;

/** A key log that a running program adds to. It need not exist yet, and may be started anew. */
export class FollowedKeyLog {
  private offset = 0;

  constructor(private readonly path: string) {}

  /** The whole lines that have been added since the last call. */
  read(): string {
    let file: number | undefined;
    try {
      file = openSync(this.path, "r");
      const { size } = fstatSync(file);
      if (size < this.offset) this.offset = 0;
      const added = Buffer.alloc(size - this.offset);
      const end = added.subarray(0, readSync(file, added, 0, added.length, this.offset)).lastIndexOf(NEWLINE) + 1;
      this.offset += end;
      return added.toString("utf8", 0, end);
    } catch (error) {
      if (errorCode(error) === "ENOENT") return "";
      throw fileError("read", this.path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}
