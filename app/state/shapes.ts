// Tests of what a value from a file is made of.

type Test = (value: unknown) => boolean;

export const isText: Test = (value) => typeof value === "string";
export const isFlag: Test = (value) => typeof value === "boolean";

export function isWithin(lowest: number, highest: number): Test {
  return (value) => Number.isInteger(value) && Number(value) >= lowest && Number(value) <= highest;
}

export function matches(pattern: RegExp): Test {
  return (value) => typeof value === "string" && pattern.test(value);
}

export function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

export function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

export function shaped(members: Record<string, Test>): Test {
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(members).every(([name, test]) => test(Reflect.get(value, name)));
}
