import { signal } from "@lit-labs/signals";
import { proxy } from "comlink";

/** Long work in the engine's worker, which the status bar shows and lets the user cancel. */
export interface Task {
  /** Such as "Saving". */
  label: string;
  fraction: ReturnType<typeof signal<number | undefined>>;
  cancel(): unknown;
  fail(error: Error): void;
}

export class Tasks {
  readonly running = signal<Task[]>([]);

  /** For when the engine goes, and would never answer. */
  interrupt(): void {
    for (const task of this.running.get()) {
      task.cancel();
      task.fail(new Error(`${task.label} was interrupted, as the capture was closed or read again.`));
    }
  }

  /** `work` is given a function that can be passed to the worker. */
  async run<T>(
    label: string,
    cancel: () => unknown,
    work: (onProgress: (fraction: number) => void) => Promise<T>,
  ): Promise<T> {
    const { promise: failure, reject: fail } = Promise.withResolvers<never>();
    const task: Task = { label, fail, fraction: signal<number | undefined>(undefined), cancel };
    this.running.set([...this.running.get(), task]);
    try {
      return await Promise.race([work(proxy((fraction: number) => task.fraction.set(fraction))), failure]);
    } finally {
      this.running.set(this.running.get().filter((other) => other !== task));
    }
  }
}
