import type { Session } from "./session";
import { settingsLoaded } from "./settings";

const contributions = new Map<string, (session: Session) => unknown>();

/**
 * Has a say in how the engine is set up, each time that a capture is opened or reloaded. What `read` gives, or resolves
 * with, is cloned to the worker for the default export of `features/FEATURE/setup.ts`. Undefined loads no module.
 */
export function addSetup(feature: string, read: (session: Session) => unknown): void {
  contributions.set(feature, read);
}

/** Each runs once for a capture, before its set-up is first read. */
export const openingSteps: ((session: Session) => Promise<void>)[] = [];

export async function collectSetup(session: Session): Promise<Record<string, unknown>> {
  await settingsLoaded;
  if (session.generation.get() === 0) for (const step of openingSteps) await step(session);
  const values = await Promise.all([...contributions].map(async ([name, read]) => [name, await read(session)]));
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}
