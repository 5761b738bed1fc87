// Encoded words in headers (RFC 2047).
import { Bytes, Text, toLowerCase } from "../../../asm/core";
import { decodeBase64, decodeEscapes, LINE_FEED, RETURN, SPACE } from "../../shared/text";

const EQUALS = 0x3d;
const QUESTION_MARK = 0x3f;
const UNDERSCORE = 0x5f;
const BASE_64 = 0x62;
/** Far above the 75 that section 2 allows, which senders do not keep to. */
const LONGEST_WORD = 1024;

function decodeQuoted(encoded: Bytes): Bytes {
  const spaced = Text.create(encoded.length);
  for (let i = 0; i < encoded.length; i++) spaced.byte(encoded.at(i) === UNDERSCORE ? SPACE : encoded.at(i));
  return decodeEscapes(spaced, EQUALS);
}

/** Adds the word "=?charset?encoding?text?=" that `text` starts with, and returns its length, or else zero. */
function addWord(to: Text, text: Bytes): i32 {
  const charset = text.slice(2).before(QUESTION_MARK);
  const start = charset.length + "=??Q?".length;
  const encoded = text.slice(start).before(QUESTION_MARK);
  const isLatin = charset.isCaseless("iso-8859-1");
  if (!isLatin && !charset.isCaseless("utf-8") && !charset.isCaseless("us-ascii")) return 0;
  if (text.at(start - 1) !== QUESTION_MARK || !text.hasAt(start + encoded.length, "?=")) return 0;
  const bytes = toLowerCase(text.at(start - 2)) === BASE_64 ? decodeBase64(encoded) : decodeQuoted(encoded);
  if (isLatin) for (let i = 0; i < bytes.length; i++) to.character(bytes.at(i));
  else to.bytes(bytes);
  return start + encoded.length + 2;
}

/** A header's value as one line of UTF-8. A word in a character set other than Unicode or Latin-1 stays as it is. */
export function decodeWords(value: Bytes): Bytes {
  const text = Text.create(value.length);
  // Blanks between two encoded words are dropped: this is where the last word ended, if only blanks followed.
  let wordEnd = -1;
  for (let at = 0; at < value.length; ) {
    const character = value.at(at);
    const word = value.hasAt(at, "=?") ? Text.create() : null;
    const length = word ? addWord(word, value.slice(at, at + LONGEST_WORD)) : 0;
    if (word && length > 0) {
      if (wordEnd >= 0) text.length = wordEnd;
      wordEnd = text.bytes(word).length;
    } else if (character !== RETURN && character !== LINE_FEED) {
      text.byte(character);
      if (character > SPACE) wordEnd = -1;
    }
    at += max(length, 1);
  }
  return text;
}
