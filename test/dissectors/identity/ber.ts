// Builders for BER.
import { bytes, type Part, u16 } from "../../support/bytes";

export function element(first: number, ...content: Part[]): Buffer {
  const { length } = bytes(content);
  return bytes(first, length < 0x80 ? length : [0x82, u16(length)], content);
}

const tagged =
  (first: number) =>
  (...content: Part[]) =>
    element(first, content);
const signed = (value: number) => (value >= -0x80 && value < 0x80 ? value & 0xff : u16(value));

export const [octets, text, sequence, set] = [0x04, 0x1b, 0x30, 0x31].map(tagged);
export const boolean = (value: boolean) => element(0x01, value ? 0xff : 0);
export const integer = (value: number) => element(0x02, signed(value));
export const enumerated = (value: number) => element(0x0a, value);
export const bits = (...content: Part[]) => element(0x03, 0, content);
export const time = (digits: string) => element(0x18, `${digits}Z`);
export const application = (number: number, ...content: Part[]) => element(0x60 | number, content);
export const context = (number: number, ...content: Part[]) => element(0xa0 | number, content);
export const primitive = (number: number, ...content: Part[]) => element(0x80 | number, content);

/** A SEQUENCE of explicitly tagged members, by their numbers. */
export const members = (byTag: Record<number, Part>) =>
  sequence(Object.entries(byTag).map(([tag, value]) => context(Number(tag), value)));

export function oid(dotted: string): Buffer {
  const [first, second, ...rest] = dotted.split(".").map(Number);
  const digits = (arc: number, last = 0): number[] => [
    ...(arc >> 7 ? digits(arc >> 7, 0x80) : []),
    (arc & 0x7f) | last,
  ];
  return element(
    0x06,
    40 * first + second,
    rest.map((arc) => digits(arc)),
  );
}
