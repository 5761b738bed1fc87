// The packets that have been looked at, for Back and Forward.
import { signal } from "@lit-labs/signals";
import { effect } from "../../state/effect";
import { goToFrame } from "../../state/navigation";
import type { Session } from "../../state/session";
import { currentSession } from "../../state/workspace";

const LONGEST_HISTORY = 500;

const history = signal<{ session?: Session; frames: number[]; at: number }>({ frames: [], at: -1 });

function visit(session: Session | undefined, frame: number | undefined): void {
  if (session !== history.get().session) history.set({ session, frames: [], at: -1 });
  const { frames, at } = history.get();
  if (frame === undefined || frame === frames[at]) return;
  const kept = [...frames.slice(0, at + 1), frame].slice(-LONGEST_HISTORY);
  history.set({ session, frames: kept, at: kept.length - 1 });
}

effect(() => {
  const session = currentSession.get();
  const frame = session?.selection.frame;
  queueMicrotask(() => visit(session, frame));
});

export function canTravel(step: number): boolean {
  const { frames, at } = history.get();
  return frames[at + step] !== undefined;
}

/** Packets that the filter now hides are passed over. */
export async function travel(session: Session, step: number): Promise<void> {
  const { frames, at } = history.get();
  const engine = await session.engine;
  for (let next = at + step; frames[next] !== undefined; next += step) {
    const row = (await engine.packet({ frame: frames[next] }))?.row ?? -1;
    if (row < 0) continue;
    history.set({ session, frames, at: next });
    return session.selection.selectRow(row);
  }
  await goToFrame(session, frames[at + step]);
}
