// Timing and memory of other processes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function repeat<T>(runs: number, work: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let run = 0; run < runs; run++) results.push(await work());
  return results;
}

/** Megabytes from a process's status. Zero where there is no /proc. */
function statusOf(pid: number, ...names: string[]): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    return names.reduce(
      (sum, name) => sum + Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0) * 1.024e-3,
      0,
    );
  } catch {
    return 0;
  }
}

function descendantsOf(pid: number): number[] {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8"),
    );
    const children = lists.join(" ").split(" ").filter(Boolean).map(Number);
    return children.flatMap((child) => [child, ...descendantsOf(child)]);
  } catch {
    return [];
  }
}

/** Samples `read` until the function that it returns is called, which gives the peak. */
function watchPeak(read: () => number, interval: number): () => number {
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, read());
  }, interval);
  return () => {
    clearInterval(timer);
    return Math.max(peak, read());
  };
}

/** The private and shared memory of all the browser's processes together. */
export function watchBrowserMemory(): () => number {
  const processes = descendantsOf(process.pid).filter((pid) => /chrom/.test(readFileSync(`/proc/${pid}/comm`, "utf8")));
  return watchPeak(() => processes.reduce((sum, pid) => sum + statusOf(pid, "RssAnon", "RssShmem"), 0), 200);
}

/** Runs a command with its output going to a file, so that no reader competes with it. */
export async function runOnce([command, ...args]: string[]) {
  const path = join(tmpdir(), `baleen-bench-${process.pid}.out`);
  const file = openSync(path, "w");
  const started = performance.now();
  const child = spawn(command, args, { stdio: ["ignore", file, "ignore"], env: { ...process.env, TZ: "UTC" } });
  const peak = watchPeak(() => statusOf(child.pid, "VmHWM"), 50);
  const [code] = await once(child, "close").finally(() => closeSync(file));
  const [seconds, megabytes] = [(performance.now() - started) / 1000, peak()];
  const output = readFileSync(path);
  rmSync(path);
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${code}`);
  let lines = 0;
  for (let at = output.indexOf(10); at >= 0; at = output.indexOf(10, at + 1)) lines++;
  const text = output.length < 1e5 ? output.toString() : "";
  return { seconds, megabytes, lines, text };
}

/** The run of median time. */
export async function timeCommand(runs: number, command: string[]) {
  const results = await repeat(runs, () => runOnce(command));
  return results.toSorted((a, b) => a.seconds - b.seconds)[runs >> 1];
}

/** The median seconds of each. They take turns, so that a machine whose speed drifts treats them alike. */
export async function timeInTurn(runs: number, own: string[], peer: string[]): Promise<[number, number]> {
  const pairs = await repeat(runs, async () => [await runOnce(own), await runOnce(peer)]);
  return [median(pairs.map(([run]) => run.seconds)), median(pairs.map(([, run]) => run.seconds))];
}
