import { notify } from "./notices";
import type { Session } from "./session";

/** Selects a frame, or says why it cannot be. */
export async function goToFrame(session: Session, frame: number): Promise<void> {
  if (await session.selection.selectFrame(frame)) return;
  if (frame < 1 || frame > session.status.get().frames) {
    notify({ kind: "info", text: `There is no packet ${frame}.` });
    return;
  }
  const run = async () => {
    await session.applyFilter("");
    await session.selection.selectFrame(frame);
  };
  notify({ kind: "info", text: `The display filter hides packet ${frame}.`, action: { title: "Show it", run } });
}
