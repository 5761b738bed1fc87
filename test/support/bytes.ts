// Building blocks for packets. A number in a list is a byte, and a string is its UTF-8.
export type Part = number | string | Uint8Array | Part[];

export function bytes(...parts: Part[]): Buffer {
  return Buffer.concat(
    parts.map((part) => {
      if (typeof part === "number") return Buffer.of(part);
      return Array.isArray(part) ? bytes(...part) : Buffer.from(part as string);
    }),
  );
}

const integer = (size: number, littleEndian: boolean) => (value: number | bigint) => {
  const encoded = Buffer.from(
    BigInt.asUintN(size * 8, BigInt(value))
      .toString(16)
      .padStart(size * 2, "0"),
    "hex",
  );
  return littleEndian ? encoded.reverse() : encoded;
};

export const [u8, u16, u24, u32, u64] = [1, 2, 3, 4, 8].map((size) => integer(size, false));
export const [u16le, u24le, u32le, u64le] = [2, 3, 4, 8].map((size) => integer(size, true));

export const hex = (text: string) => Buffer.from(text.replace(/[\s:]/g, ""), "hex");
export const zeros = (length: number) => Buffer.alloc(length);
export const utf16 = (text: string) => Buffer.from(text, "utf16le");

/** The parts, behind their length as `size` encodes it. */
export function sized(size: (length: number) => Buffer, ...parts: Part[]): Buffer {
  const body = bytes(...parts);
  return bytes(size(body.length), body);
}

export const mac = hex;

/** An IPv4 or IPv6 address. */
export function ip(text: string): Buffer {
  if (!text.includes(":")) return Buffer.from(text.split(".").map(Number));
  const [head, tail = []] = text.split("::").map((side) => side.split(":").filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail];
  return bytes(groups.map((group) => u16(Number.parseInt(group, 16))));
}

export function internetChecksum(...parts: Part[]): number {
  const data = bytes(...parts, 0);
  let sum = 0;
  for (let at = 0; at + 1 < data.length; at += 2) sum += data.readUInt16BE(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}
