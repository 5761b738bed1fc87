import { Setting } from "./settings";

const LONGEST_HISTORY = 50;

/** The newest first. */
export const filterHistory = new Setting<string[]>("filterHistory", []);

export function rememberFilter(filter: string): void {
  if (filter === "") return;
  filterHistory.set([filter, ...filterHistory.get().filter((other) => other !== filter)].slice(0, LONGEST_HISTORY));
}
