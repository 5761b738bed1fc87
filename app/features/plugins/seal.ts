// Takes from the engine's worker what a plugin must not have. Behind that stands the page's Content-Security-Policy,
// which the worker inherits: it allows no `eval`, and no request to another origin.

const WITHHELD = [
  "fetch",
  "fetchLater",
  "XMLHttpRequest",
  "WebSocket",
  "WebSocketStream",
  "WebTransport",
  "EventSource",
  "importScripts",
  "FontFace",
  "Notification",
  // A new worker would have all of these again.
  "Worker",
  "SharedWorker",
  "BroadcastChannel",
  // Settings, keys, and the offline copy of the app itself.
  "indexedDB",
  "caches",
  "cookieStore",
];

function remove(object: object, names: string[]): void {
  for (let holder: object | null = object; holder; holder = Object.getPrototypeOf(holder)) {
    for (const name of names) Reflect.deleteProperty(holder, name);
  }
}

const Channel = BroadcastChannel;

/** Returns a channel, which can no longer be made afterwards. */
export function seal(channel: string): BroadcastChannel {
  remove(globalThis, WITHHELD);
  remove(navigator, ["serviceWorker", "storageBuckets"]);
  return new Channel(channel);
}

/**
 * Runs a module that may load no other, since the name of one could carry packets to the app's host. With a letter
 * escaped, `import` and `from` mean what they did in names, text and patterns, but are syntax errors as keywords.
 */
export async function importAlone(source: string): Promise<{ default?: unknown }> {
  const escaped = source.replaceAll("import", "impor\\u0074").replaceAll("from", "fro\\u006d");
  const url = URL.createObjectURL(new Blob([escaped], { type: "text/javascript" }));
  try {
    return await import(/* @vite-ignore */ url);
  } catch (error) {
    if (error instanceof SyntaxError && /escaped characters|embedded escapes/.test(error.message))
      error.message = "A plugin cannot import. Bundle what it needs into its one file.";
    throw error;
  } finally {
    URL.revokeObjectURL(url);
  }
}
