// The grammar of JSON (RFC 8259).
import { Bytes, isDigit, isSpace, Text } from "../../../asm/core";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const DEEPEST = 64;

/** Of the string at `at`, with its quotes; zero if it does not end. */
export function stringLength(text: Bytes, at: i32): i32 {
  for (let end = text.indexOf(QUOTE, at + 1); end >= 0; end = text.indexOf(QUOTE, end + 1)) {
    let backslashes = 0;
    while (text.at(end - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end + 1 - at;
  }
  return 0;
}

function afterDigits(text: Bytes, at: i32): i32 {
  let end = at;
  while (isDigit(text.at(end))) end++;
  return end;
}

/** Of the number, true, false or null at `at`; zero if there is none. */
export function literalLength(text: Bytes, at: i32): i32 {
  const digits = text.at(at) === 0x2d ? at + 1 : at;
  let end = afterDigits(text, digits);
  if (end === digits) return text.hasAt(at, "true") || text.hasAt(at, "null") ? 4 : text.hasAt(at, "false") ? 5 : 0;
  if (text.at(end) === 0x2e) end = afterDigits(text, end + 1);
  if ((text.at(end) | 0x20) === 0x65) end = afterDigits(text, isDigit(text.at(end + 1)) ? end + 1 : end + 2);
  return min(end, text.length) - at;
}

function afterSpace(text: Bytes, at: i32): i32 {
  let end = at;
  while (isSpace(text.at(end))) end++;
  return end;
}

/** Where the next thing after the value at `start` is, or -1 if no value is there. */
function afterValue(text: Bytes, start: i32, depth: i32): i32 {
  const opening = text.at(start);
  if (opening !== 0x7b && opening !== 0x5b) {
    const length = opening === QUOTE ? stringLength(text, start) : literalLength(text, start);
    return length > 0 ? afterSpace(text, start + length) : -1;
  }
  if (depth >= DEEPEST) return -1;
  let at = afterSpace(text, start + 1);
  while (text.at(at) !== opening + 2) {
    if (opening === 0x7b) {
      at = text.at(at) === QUOTE ? afterValue(text, at, depth) : -1;
      if (text.at(at) !== 0x3a) return -1;
      at = afterSpace(text, at + 1);
    }
    at = afterValue(text, at, depth + 1);
    if (text.at(at) === 0x2c) at = afterSpace(text, at + 1);
    else if (text.at(at) !== opening + 2) return -1;
  }
  return afterSpace(text, at + 1);
}

/** Whether the text is one value or several, nested no more than 64 deep. */
export function isJson(text: Bytes): bool {
  let at = afterSpace(text, 0);
  do at = afterValue(text, at, 0);
  while (at >= 0 && at < text.length);
  return at >= 0;
}

function unitAt(text: Bytes, at: i32): i32 {
  return text.hasAt(at, "\\u") ? i32(text.slice(at + 2, at + 6).toNumber(16)) : -1;
}

/** The value of what is between a string's quotes. */
export function unescape(text: Bytes): Bytes {
  if (text.indexOf(BACKSLASH) < 0) return text;
  const value = Text.create(text.length);
  for (let at = 0; at < text.length; ) {
    const unit = unitAt(text, at);
    if (text.at(at) !== BACKSLASH) value.byte(text.at(at++));
    else if (unit < 0) {
      const letter = text.at(at + 1);
      value.byte(
        letter === 0x6e
          ? 10
          : letter === 0x72
            ? 13
            : letter === 0x74
              ? 9
              : letter === 0x62
                ? 8
                : letter === 0x66
                  ? 12
                  : letter,
      );
      at += 2;
    } else if ((unit & 0xfc00) === 0xd800 && unitAt(text, at + 6) >> 10 === 0xdc00 >> 10) {
      value.character(0x10000 + ((unit & 0x3ff) << 10) + (unitAt(text, at + 6) & 0x3ff));
      at += 12;
    } else {
      value.character((unit & 0xf800) === 0xd800 ? 0xfffd : unit);
      at += 6;
    }
  }
  return value;
}
