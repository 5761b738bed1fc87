// Live captures in the origin's private file system, where they outlast a reload or a crash. A capture is ID.pcapng,
// with ID.json beside it for as long as it is unsaved. The worker that has it open holds a lock of its name.
import type { CaptureSettings } from "../../../asm/host/live-messages";

const FOLDER = "live-v1";

export interface KeptCapture {
  /** The helper's, so that a capture that is still running can be taken up again. */
  id: string;
  settings: CaptureSettings;
  /** Milliseconds since 1970. */
  startedAt: number;
}

const lockName = (id: string) => `${FOLDER}/${id}`;

async function folder(): Promise<FileSystemDirectoryHandle> {
  return (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });
}

function holdLock(id: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const forever = new Promise(() => undefined);
    navigator.locks
      .request(lockName(id), { signal: AbortSignal.timeout(2000) }, () => {
        resolve(true);
        return forever;
      })
      .catch(reject);
  });
}

/** For workers only. The capture is theirs until they end. */
export async function openKept(capture: KeptCapture, create: boolean): Promise<FileSystemSyncAccessHandle> {
  await holdLock(capture.id);
  const files = await folder();
  const open = async (name: string) => (await files.getFileHandle(name, { create })).createSyncAccessHandle();
  if (create) {
    const note = await open(`${capture.id}.json`);
    note.write(new TextEncoder().encode(JSON.stringify(capture)));
    note.close();
  }
  return open(`${capture.id}.pcapng`);
}

/** The capture is no longer offered back, and is deleted once no tab has it open. */
export async function release(id: string): Promise<void> {
  const files = await folder().catch(() => undefined);
  const remove = (name: string) => files?.removeEntry(name).catch(() => undefined);
  await remove(`${id}.json`);
  // What cannot be removed now is found again by `findKept`.
  if (files) navigator.locks.request(lockName(id), async () => remove(`${id}.pcapng`));
}

/** Calls `found` for each unsaved capture as soon as no tab has it open, and deletes those that were released. */
export async function findKept(
  found: (capture: KeptCapture, size: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const files = await folder().catch(() => undefined);
  for await (const name of files?.keys() ?? []) {
    if (!files || !name.endsWith(".pcapng")) continue;
    const id = name.slice(0, -".pcapng".length);
    const read = async (extension: string) => (await files.getFileHandle(`${id}.${extension}`)).getFile();
    const inspect = async () => {
      try {
        found(JSON.parse(await (await read("json")).text()), (await read("pcapng")).size);
      } catch (error) {
        if (error instanceof DOMException && error.name === "NotFoundError") await files.removeEntry(name);
      }
    };
    navigator.locks.request(lockName(id), { signal }, inspect).catch(() => undefined);
  }
}
