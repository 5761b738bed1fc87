import { computed, signal } from "@lit-labs/signals";
import { withDatabase } from "../storage/database";

const stored = signal<ReadonlyMap<string, unknown>>(new Map());

export const settingsLoaded = withDatabase(async (database) => {
  const { store } = database.transaction("settings");
  const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
  stored.set(new Map(keys.map((key, index) => [key, values[index]])));
});

const unwritten = new Map<string, unknown>();

/** What one action changes is one transaction, so that a page that closes cannot leave half a profile. */
function writeChanges(): void {
  const changes = [...unwritten];
  unwritten.clear();
  withDatabase((database) => {
    const transaction = database.transaction("settings", "readwrite");
    const { store } = transaction;
    const writes = changes.map(([key, value]) => (value === undefined ? store.delete(key) : store.put(value, key)));
    transaction.commit();
    return Promise.all([...writes, transaction.done]);
  });
}

/** Undefined removes it. */
function store(key: string, value: unknown): void {
  stored.set(new Map(stored.get()).set(key, value));
  if (unwritten.size === 0) queueMicrotask(writeChanges);
  unwritten.set(key, value);
}

/** A value that views can watch, and that is there again at the next visit. */
export class Setting<T> {
  // Whoever watches this one is not disturbed when another changes.
  readonly #value = computed(() => (stored.get().get(this.storedAs()) as T | undefined) ?? this.initial);

  constructor(
    readonly key: string,
    readonly initial: T,
  ) {}

  get(): T {
    return this.#value.get();
  }

  set(value: T): void {
    store(this.storedAs(), value);
  }

  protected storedAs(): string {
    return this.key;
  }
}

export const DEFAULT_PROFILE = "Default";
export const profile = new Setting("profile", DEFAULT_PROFILE);
export const profileSettings: ProfileSetting<unknown>[] = [];

/** A setting of which each profile has its own. `isValid` guards it against a profile from a file. */
export class ProfileSetting<T> extends Setting<T> {
  constructor(
    key: string,
    initial: T,
    readonly isValid: (value: unknown) => boolean,
  ) {
    super(key, initial);
    profileSettings.push(this);
  }

  /** Undefined if the profile leaves it as it initially is. */
  getIn(name: string): T | undefined {
    return stored.get().get(this.storedAs(name)) as T | undefined;
  }

  setIn(name: string, value: T | undefined): void {
    store(this.storedAs(name), value);
  }

  protected override storedAs(name = profile.get()): string {
    return name === DEFAULT_PROFILE ? this.key : `${this.key}/${name}`;
  }
}
