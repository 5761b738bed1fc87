// How each file was left: its filter, selection, marks and unsaved comments.
import { signal } from "@lit-labs/signals";
import { effect } from "../../state/effect";
import { notify } from "../../state/notices";
import { handleOf } from "../../state/opening";
import type { Session } from "../../state/session";
import { currentSession, reloadCapture } from "../../state/workspace";
import { type RecentFile, withDatabase } from "../../storage/database";

/** Older ones are forgotten, unless they have comments that are saved nowhere else. */
const MOST_FILES = 20;
/** Milliseconds that a change of the selection or filter waits for the next. */
const PAUSE = 400;

/** The last used first. */
export const recentFiles = signal<RecentFile[]>([]);

export const keyOf = ({ name, size, lastModified }: File) => `${size}/${lastModified}/${name}`;
export const hasComments = ({ comments, captureComments }: RecentFile) =>
  comments.size > 0 || captureComments !== undefined;

const listed = withDatabase(async (database) => {
  const files = (await database.getAll("recent")).sort((one, other) => other.usedAt - one.usedAt);
  recentFiles.set(files);
  await forget(files.slice(MOST_FILES).filter((file) => !hasComments(file)));
});

export async function forget(files: RecentFile[]): Promise<void> {
  recentFiles.set(recentFiles.get().filter((file) => !files.includes(file)));
  for (const { key } of files) await withDatabase((database) => database.delete("recent", key));
}

export async function restore(session: Session): Promise<void> {
  const { origin, annotations } = session;
  await listed;
  const left = origin instanceof File ? recentFiles.get().find(({ key }) => key === keyOf(origin)) : undefined;
  if (!left || !(hasComments(left) || left.flags.some(Boolean))) return;
  annotations.flags.set(new Uint8Array(left.flags));
  annotations.comments.set(left.comments);
  annotations.captureComments.set(left.captureComments);
  annotations.unsaved.set(hasComments(left));
  const discard = () => {
    annotations.clear();
    return reloadCapture();
  };
  const text = `Your marks${hasComments(left) ? " and unsaved comments" : ""} from last time are back.`;
  notify({ kind: "info", text, action: { title: "Discard them", run: discard } });
}

async function remember(session: Session, file: File, state: Omit<RecentFile, "key" | "name" | "size" | "usedAt">) {
  const key = keyOf(file);
  const handle = (await handleOf(file)) ?? recentFiles.get().find((other) => other.key === key)?.handle;
  const entry = { ...state, key, name: file.name, size: file.size, usedAt: Date.now(), handle };
  recentFiles.set([entry, ...recentFiles.get().filter((other) => other.key !== key)]);
  session.isRemembered = (await withDatabase((database) => database.put("recent", entry))) !== undefined;
}

let pending: { session: Session; write(): void; timer: ReturnType<typeof setTimeout> } | undefined;
let lastComments: unknown[] = [];

function flush(): void {
  clearTimeout(pending?.timer);
  pending?.write();
  pending = undefined;
}

effect(() => {
  const session = currentSession.get();
  if (session !== pending?.session) queueMicrotask(() => pending?.session !== currentSession.get() && flush());
  // Until it has frames it may be no capture, and how it was left has not been restored.
  if (!session?.hasFrames.get() || !(session.origin instanceof File)) return;
  const { origin, annotations } = session;
  const isUnsaved = annotations.unsaved.get();
  const state = {
    filter: session.filter.get(),
    frame: session.selection.frame,
    flags: annotations.flags.get(),
    comments: isUnsaved ? annotations.comments.get() : new Map(),
    captureComments: isUnsaved ? annotations.captureComments.get() : undefined,
  };
  // Comments are work, and are stored at once.
  const comments = [annotations.comments.get(), annotations.captureComments.get()];
  const isUrgent = comments.some((each, index) => each !== lastComments[index]);
  lastComments = comments;
  queueMicrotask(() => {
    if (pending?.session !== session) flush();
    clearTimeout(pending?.timer);
    pending = {
      session,
      write: () => remember(session, origin, state),
      timer: setTimeout(flush, isUrgent ? 0 : PAUSE),
    };
  });
});

addEventListener("pagehide", flush);
