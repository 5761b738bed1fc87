import type { Line } from "../../state/details";

/** A field of either packet, beside the like field of the other. */
export interface Pair {
  sides: [Line | undefined, Line | undefined];
  depth: number;
  differs: boolean;
  /** It differs, or something below it does. */
  holdsDifference: boolean;
}

/** What only the second has goes after the last line that came before it there. */
function keysOf(left: Line[], right: Line[]): string[] {
  const after = new Map<string, string[]>([["", []], ...left.map(({ key }): [string, string[]] => [key, []])]);
  let last = "";
  for (const { key } of right) {
    if (after.has(key)) last = key;
    else after.get(last)?.push(key);
  }
  return [...after].flatMap(([key, added]) => (key ? [key, ...added] : added));
}

export function align(left: Line[], right: Line[], depth = 0): Pair[] {
  const [leftLines, rightLines] = [left, right].map((lines) => new Map(lines.map((line) => [line.key, line])));
  return keysOf(left, right).flatMap((key) => {
    const [one, other] = [leftLines.get(key), rightLines.get(key)];
    const below = align(one?.children ?? [], other?.children ?? [], depth + 1);
    const differs = one?.node.label !== other?.node.label || one?.node.value !== other?.node.value;
    const holdsDifference = differs || below.some((pair) => pair.differs);
    return [{ sides: [one, other], depth, differs, holdsDifference } satisfies Pair, ...below];
  });
}
