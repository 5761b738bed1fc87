import { reportError } from "./notices";

/**
 * Wraps work that only the newest request for matters. One run is under way at a time; calls made meanwhile become
 * one more run, so holding a key or dragging a scroll bar never builds a queue in the worker. Errors go to the user.
 */
export function latestOnly(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let wanted = false;
  const drain = async () => {
    try {
      // Callers may be in the middle of changing state, or of rendering.
      await undefined;
      while (wanted) {
        wanted = false;
        await work().catch(reportError);
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    wanted = true;
    running ??= drain();
    return running;
  };
}
