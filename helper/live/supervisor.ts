// Under sudo, the one process that stays root. It runs jobs for its parent, and ends when the parent does.
import type { Job, JobResult, RunningJob } from "./jobs";
import { runJob } from "./run-job";

/** Without `job`, a request to stop. */
export type SupervisorRequest = { id: number; job?: Job };
export type SupervisorAnswer = { id: number; output: Uint8Array } | { id: number; result: JobResult };

const running = new Map<number, RunningJob>();

function answer(message: SupervisorAnswer): void {
  process.send?.(message, undefined, undefined, () => {});
}

process.on("message", async ({ id, job }: SupervisorRequest) => {
  if (!job) return running.get(id)?.stop();
  const started = runJob(job, (output) => answer({ id, output }));
  running.set(id, started);
  answer({ id, result: await started.result });
  running.delete(id);
});
process.on("disconnect", () => process.exit());
