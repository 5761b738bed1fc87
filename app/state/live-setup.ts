import { effect } from "./effect";
import { reportError } from "./notices";
import type { Session } from "./session";
import { addSetup } from "./setup";
import { currentSession } from "./workspace";

/** Like `addSetup`, for what the engine can take at any time: it is applied again whenever a signal that `read` reads changes. */
export function addLiveSetup(feature: string, read: (session: Session) => unknown): void {
  addSetup(feature, read);
  let known: Session | undefined;
  effect(() => {
    const session = currentSession.get();
    const value = session && read(session);
    if (session && session === known) {
      session.engine
        .then((engine) => engine.setUp({ [feature]: value }))
        .then(session.refresh)
        .catch(reportError);
    }
    known = session;
  });
}
