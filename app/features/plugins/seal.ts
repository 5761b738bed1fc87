// Takes from the engine's worker what a plugin must not have. The page's Content-Security-Policy, which the worker
// inherits, stops what cannot be taken away: importing a module from another origin.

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
