// How busy each interface is, from the system's own counters: nothing is captured for it.
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";

type Counters = Map<string, number>;

/** Linux's /proc/net/dev. */
export function parseProcCounters(text: string): Counters {
  const counters: Counters = new Map();
  for (const [, name, rest] of text.matchAll(/^\s*([^\s:]+):(.*)$/gm)) {
    const columns = rest.trim().split(/\s+/).map(Number);
    // Loopback counts each packet as sent and again as received.
    counters.set(name, columns[1] + (name === "lo" ? 0 : columns[9]));
  }
  return counters.set(
    "any",
    [...counters.values()].reduce((sum, count) => sum + count, 0),
  );
}

/** macOS's `netstat -in`, whose lines end in Ipkts, Ierrs, Opkts, Oerrs and Coll. */
export function parseNetstatCounters(text: string): Counters {
  const counters: Counters = new Map();
  for (const line of text.split("\n").filter((each) => each.includes("<Link#"))) {
    const columns = line.trim().split(/\s+/);
    const sent = columns[0].startsWith("lo") ? 0 : Number(columns.at(-3));
    counters.set(columns[0].replace(/\*$/, ""), Number(columns.at(-5)) + sent);
  }
  return counters;
}

async function readCounters(): Promise<Counters> {
  if (process.platform === "linux") return parseProcCounters(await readFile("/proc/net/dev", "utf8"));
  if (process.platform !== "darwin") return new Map();
  return parseNetstatCounters((await promisify(execFile)("/usr/sbin/netstat", ["-in"])).stdout);
}

/** Reports packets a second, each second, until the function that it returns is called. */
export function watchActivity(onRates: (rates: Record<string, number>) => void): () => void {
  let before: Counters = new Map();
  async function sample(): Promise<void> {
    const now = await readCounters().catch((): Counters => new Map());
    const rates = [...now].map(([name, count]) => [name, Math.max(0, count - (before.get(name) ?? count))]);
    before = now;
    onRates(Object.fromEntries(rates));
  }
  sample();
  const timer = setInterval(sample, 1000);
  return () => clearInterval(timer);
}
