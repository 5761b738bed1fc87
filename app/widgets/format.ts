const COUNT = new Intl.NumberFormat("en");
const UNITS = ["kB", "MB", "GB", "TB"];

export function formatCount(count: number): string {
  return COUNT.format(count);
}

/** "1 packet", "1,200 packets". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return counted(bytes, "byte");
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), UNITS.length);
  const scaled = bytes / 1000 ** power;
  return `${scaled.toFixed(scaled < 100 ? 1 : 0)} ${UNITS[power - 1]}`;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}
