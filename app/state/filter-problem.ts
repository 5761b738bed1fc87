import { currentSession } from "./workspace";

/** What is wrong with a filter, or nothing. Only an open capture's engine can tell. */
export async function filterProblem(filter: string): Promise<string> {
  const engine = await currentSession.get()?.engine;
  return (await engine?.checkFilter(filter))?.error?.message ?? "";
}
