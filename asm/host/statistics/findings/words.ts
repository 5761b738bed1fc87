import { MILLISECOND, SECOND } from "../values";

/** "1 query", "1,200 queries". */
export function some(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

export function durationText(nanoseconds: number): string {
  if (nanoseconds >= SECOND) return `${(nanoseconds / SECOND).toFixed(1)} s`;
  return `${(nanoseconds / MILLISECOND).toFixed(nanoseconds < 10 * MILLISECOND ? 1 : 0)} ms`;
}

export const percentText = (part: number, whole: number): string => `${+((100 * part) / whole).toPrecision(3)}%`;
