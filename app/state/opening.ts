import { counted } from "../widgets/format";
import { handOutFiles } from "./file-handlers";
import { openCapture, reloadCapture } from "./workspace";

const handles = new WeakMap<File, Promise<FileSystemHandle | null | undefined>>();

export function noteHandle(file: File, handle: FileSystemHandle | Promise<FileSystemHandle | null> | undefined): void {
  handles.set(
    file,
    Promise.resolve(handle).catch(() => undefined),
  );
}

export async function handleOf(file: File): Promise<FileSystemFileHandle | undefined> {
  const handle = await handles.get(file);
  return handle?.kind === "file" ? (handle as FileSystemFileHandle) : undefined;
}

/** Files that a feature takes go there. Of the rest, one is opened, and several are merged. */
export async function openFiles(files: File[]): Promise<void> {
  const { rest, needsReload } = await handOutFiles(files);
  const [first] = rest;
  if (rest.length > 1)
    await openCapture(`${first.name} and ${counted(rest.length - 1, "other file")}`, { merged: rest });
  else if (first) await openCapture(first.name, first);
  else if (needsReload) await reloadCapture();
}

export async function openHandles(chosen: FileSystemFileHandle[]): Promise<void> {
  const files = await Promise.all(chosen.map((handle) => handle.getFile()));
  for (const [index, file] of files.entries()) noteHandle(file, chosen[index]);
  await openFiles(files);
}
