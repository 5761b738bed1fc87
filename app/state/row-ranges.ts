/** The first and last row of each run, in order. No two overlap. */
export type RowRanges = readonly (readonly [first: number, last: number])[];

export function holdsRow(ranges: RowRanges, row: number): boolean {
  return ranges.some(([first, last]) => row >= first && row <= last);
}

export function countRows(ranges: RowRanges): number {
  return ranges.reduce((count, [first, last]) => count + last - first + 1, 0);
}

export function toggleRow(ranges: RowRanges, row: number): RowRanges {
  if (!holdsRow(ranges, row)) return [...ranges, [row, row] as const].sort(([one], [other]) => one - other);
  return ranges
    .flatMap(([first, last]) => [[first, Math.min(last, row - 1)] as const, [Math.max(first, row + 1), last] as const])
    .filter(([first, last]) => first <= last);
}
