import { signal } from "@lit-labs/signals";
import { warmEngine } from "./engine";
import { dismissCaptureNotices, messageOf, notify } from "./notices";
import { type Origin, Session } from "./session";

/** The capture on show; none on the start page. */
export const currentSession = signal<Session | undefined>(undefined);

/** The last capture that opened. It is kept until the next has proved to be one, so a wrong file costs nothing. */
let established: Session | undefined;

function show(session: Session | undefined): void {
  const leaving = currentSession.get();
  if (leaving !== established) leaving?.close();
  currentSession.set(session);
}

function establish(session: Session | undefined): void {
  established?.close();
  established = session;
}

/** Resolves when loading has ended. Whatever goes wrong is told to the user. */
export async function openCapture(name: string, origin: Origin): Promise<void> {
  const leaving = currentSession.get();
  if (leaving?.leavingChecks.length && !(await leaving.mayLeave())) return;
  await openSession(new Session(name), origin);
}

/** The same for a session that the caller has prepared. The one on show is not asked. */
export async function openSession(session: Session, origin: Origin): Promise<void> {
  const { name } = session;
  const isCurrent = () => currentSession.get() === session;
  const loaded = session.load(origin);
  dismissCaptureNotices();
  show(session);
  if (session.live.get()) establish(session);
  else session.recognised.then(() => isCurrent() && establish(session));
  try {
    const { problem } = await loaded;
    if (problem && isCurrent()) notify({ kind: "warning", text: problem });
  } catch (error) {
    if (!isCurrent()) return;
    const failed = session === established ? "could not be read to its end" : "could not be opened";
    notify({ kind: "error", text: `“${name}” ${failed}. ${messageOf(error)}` });
    if (session !== established) show(established);
  } finally {
    warmEngine();
  }
}

export async function closeCapture(): Promise<void> {
  if ((await currentSession.get()?.mayLeave()) === false) return;
  dismissCaptureNotices();
  show(undefined);
  establish(undefined);
  warmEngine();
}
