// Writing pcapng's options, and copying them between byte orders.
import { ByteBuffer } from "./byte-buffer";
import { copyOf } from "./bytes";
import { CaptureFileError } from "./format";
import type { Frame } from "./frames";
import { Block, COMMENT_OPTION, type Option, optionText, readOptions } from "./pcapng-blocks";

const MAX_OPTION_LENGTH = 0xffff;
const CUSTOM_OPTIONS = [2988, 2989];
/** Custom options that tools must not copy to another file. */
const PRIVATE_OPTIONS = [19372, 19373];

/** By block and option code, the sizes of the integers that a value begins with. */
const INTEGERS: Record<number, Record<number, number[]>> = {
  [Block.Interface]: { 8: [8], 10: [4], 14: [8], 16: [8], 17: [8] },
  [Block.EnhancedPacket]: { 2: [4], 4: [8], 5: [8], 6: [4], 8: [4, 4] },
  [Block.Statistics]: { 2: [4, 4], 3: [4, 4], 4: [8], 5: [8], 6: [8], 7: [8], 8: [8] },
};

export function textOption(code: number, text: string | undefined): Option[] {
  return text === undefined ? [] : [{ code, value: new TextEncoder().encode(text) }];
}

export function appendOptions(out: ByteBuffer, options: Option[]): ByteBuffer {
  for (const { code, value } of options) {
    if (value.length > MAX_OPTION_LENGTH) {
      const message = `A comment or name of ${value.length} bytes is too long: pcapng holds ${MAX_OPTION_LENGTH}.`;
      throw new CaptureFileError(message, "limit");
    }
    out
      .uint16(code)
      .uint16(value.length)
      .append(value)
      .zeros(-value.length & 3);
  }
  return options.length > 0 ? out.zeros(4) : out;
}

/** The options of a block of type `block` that may be copied, in the byte order of the copy. */
export function copyOptions(block: number, bytes: Uint8Array, fromLittle: boolean, toLittle: boolean): Option[] {
  const options = readOptions(bytes, fromLittle).filter(({ code }) => !PRIVATE_OPTIONS.includes(code));
  if (fromLittle === toLittle) return options;
  return options.map(({ code, value }) => {
    const swapped = copyOf(value);
    let at = 0;
    for (const size of CUSTOM_OPTIONS.includes(code) ? [4] : (INTEGERS[block][code] ?? [])) {
      swapped.subarray(at, at + size).reverse();
      at += size;
    }
    return { code, value: swapped };
  });
}

export function optionsOf(frame: Frame): Option[] {
  return frame.options ? readOptions(frame.options, !frame.interface.bigEndian) : [];
}

export function commentsOf(frame: Frame): string[] {
  return optionsOf(frame).flatMap(({ code, value }) => (code === COMMENT_OPTION ? [optionText(value)] : []));
}

export function setComments(frame: Frame, comments: readonly string[]): void {
  const options = [
    ...comments.flatMap((comment) => textOption(COMMENT_OPTION, comment)),
    ...optionsOf(frame).filter(({ code }) => code !== COMMENT_OPTION),
  ];
  frame.options =
    options.length > 0 ? appendOptions(new ByteBuffer(!frame.interface.bigEndian), options).take() : undefined;
}
