import { Signal } from "@lit-labs/signals";

const watcher = new Signal.subtle.Watcher(() =>
  queueMicrotask(() => {
    for (const pending of watcher.getPending()) pending.get();
    watcher.watch();
  }),
);

/** Runs now, and again whenever a signal that it read has changed, for as long as the page lives. */
export function effect(run: () => void): void {
  const computed = new Signal.Computed(run);
  watcher.watch(computed);
  computed.get();
}
