import { latestOnly } from "./latest";

const LEAST_REST = 400;
const LONGEST_REST = 3000;

/** Like `latestOnly`, with a rest after each run that grows with its length: for keeping up with a growing capture. */
export function paced(work: () => Promise<void>): () => void {
  return latestOnly(async () => {
    const started = performance.now();
    await work();
    const rest = Math.min(Math.max(2 * (performance.now() - started), LEAST_REST), LONGEST_REST);
    await new Promise((resume) => setTimeout(resume, rest));
  });
}
