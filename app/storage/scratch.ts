// Scratch files in the origin's private file system. They last no longer than the worker that holds them open.

const FOLDER = "scratch-v1";

async function folder(): Promise<FileSystemDirectoryHandle> {
  return (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });
}

/** For workers only. Undefined where storage is denied. */
export async function createScratchFile(): Promise<FileSystemSyncAccessHandle | undefined> {
  try {
    // The lock keeps another tab's sweep from the file until it is open.
    return await navigator.locks.request(FOLDER, async () => {
      const file = await (await folder()).getFileHandle(crypto.randomUUID(), { create: true });
      return file.createSyncAccessHandle();
    });
  } catch {
    return undefined;
  }
}

/** Deletes the files that no tab has open: the browser refuses to delete the others. */
export async function sweepScratchFiles(): Promise<void> {
  try {
    await navigator.locks.request(FOLDER, async () => {
      const files = await folder();
      for await (const name of files.keys()) await files.removeEntry(name).catch(() => undefined);
    });
  } catch {
    // Where storage is denied there is nothing to delete.
  }
}
