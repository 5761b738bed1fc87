import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { CommandError, fileError } from "../errors";
import { output } from "./output";

export function writeAll(descriptor: number, path: string, bytes: Uint8Array): void {
  try {
    for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at);
  } catch (error) {
    throw fileError("written", path, error);
  }
}

export function refuseTerminal(): void {
  if (process.stdout.isTTY) throw new CommandError("A capture file is not for a terminal. Pipe it, or name a file.");
}

/**
 * Writes a file; "-" is standard output. A regular file is written under another name and takes its own when it is
 * whole, so a failure leaves an older file as it was, and the file may be the one that `chunks` come from.
 */
export async function writeFile(path: string, chunks: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
  if (path === "-") {
    refuseTerminal();
    for await (const chunk of chunks) await output.write(chunk);
    return;
  }
  const { descriptor, target, partial } = create(path);
  const discard = () => partial && rmSync(partial, { force: true });
  const interrupt = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    try {
      for await (const chunk of chunks) writeAll(descriptor, path, chunk);
    } finally {
      closeSync(descriptor);
    }
    if (partial) renameSync(partial, target);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    discard();
  }
}

function create(path: string): { descriptor: number; target: string; partial?: string } {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return { descriptor: openSync(path, "w"), target: path };
    const target = existing ? realpathSync(path) : path;
    const partial = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.part`);
    return { descriptor: openSync(partial, "wx", existing?.mode), target, partial };
  } catch (error) {
    throw fileError("written", path, error);
  }
}

/** "out.pcap" becomes "out_00003_20240131235959.pcap", in local time, as dumpcap and editcap name the files of a set. */
export function numberedPath(path: string, number: number, time: Date): string {
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  const stamp = Number.isNaN(local.getTime()) ? "" : `_${local.toISOString().slice(0, 19).replace(/\D/g, "")}`;
  return path.replace(/(\.[^./\\]*)?$/, (extension) => `_${String(number).padStart(5, "0")}${stamp}${extension}`);
}
