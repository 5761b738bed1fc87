import { signal } from "@lit-labs/signals";
import { withDatabase } from "../storage/database";

const stored = signal<ReadonlyMap<string, unknown>>(new Map());

export const settingsLoaded = withDatabase(async (database) => {
  const { store } = database.transaction("settings");
  const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
  stored.set(new Map(keys.map((key, index) => [key, values[index]])));
});

/** A value that views can watch, and that is there again at the next visit. */
export class Setting<T> {
  constructor(
    private readonly key: string,
    readonly initial: T,
  ) {}

  get(): T {
    return (stored.get().get(this.key) as T | undefined) ?? this.initial;
  }

  set(value: T): void {
    stored.set(new Map(stored.get()).set(this.key, value));
    withDatabase((database) => database.put("settings", value, this.key));
  }
}
