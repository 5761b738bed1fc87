import { signal } from "@lit-labs/signals";
import { proxy } from "comlink";

/** Long work in the engine's worker, which the status bar shows and lets the user cancel. */
export interface Task {
  /** Such as "Saving". */
  label: string;
  fraction: ReturnType<typeof signal<number | undefined>>;
  cancel(): unknown;
}

export class Tasks {
  readonly running = signal<Task[]>([]);

  /** `work` is given a function that can be passed to the worker. */
  async run<T>(
    label: string,
    cancel: () => unknown,
    work: (onProgress: (fraction: number) => void) => Promise<T>,
  ): Promise<T> {
    const task: Task = { label, fraction: signal<number | undefined>(undefined), cancel };
    this.running.set([...this.running.get(), task]);
    try {
      return await work(proxy((fraction: number) => task.fraction.set(fraction)));
    } finally {
      this.running.set(this.running.get().filter((other) => other !== task));
    }
  }
}
