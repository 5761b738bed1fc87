// Builders for DNS messages.
import { bytes, type Part, sized, u8, u16, u32 } from "../../support/bytes";

export const name = (text: string) =>
  bytes(
    text.split(".").map((label) => sized(u8, label)),
    0,
  );
export const question = (text: string, kind = 1) => bytes(name(text), u16(1), u16(kind));

/** A record about the first question's name. */
export const answer = (type: number, data: Part) => bytes(u16(0xc00c), u16(type), u16(1), u32(60), sized(u16, data));

export function message({ flags = 0x0100, questions = [] as Part[], answers = [] as Part[] }) {
  return bytes(u16(0x1234), u16(flags), u16(questions.length), u16(answers.length), u32(0), questions, answers);
}
