// A result that does not exist, or does not fit in 64 bits, is left out.
import { Kind, Op } from "../../abi/filter";
import { allocateForFrame } from "../data/memory";
import { bytesValue, dataOf, lengthOf, Stack } from "./stack";

export function pushResult(op: Op, kind: Kind, a: u64, b: u64): void {
  if (kind >= Kind.Bytes) pushMaskedBytes(a, b);
  else if (op === Op.BitAnd) Stack.push(a & b);
  else if (kind === Kind.Float) pushFloat(op, reinterpret<f64>(a), reinterpret<f64>(b));
  else if (kind === Kind.Signed) pushInteger<i64>(op, a, b);
  else pushInteger<u64>(op, a, b);
}

function pushInteger<T>(op: Op, a: T, b: T): void {
  if (op === Op.Add) {
    if (a + b < a === b < 0) Stack.push(a + b);
  } else if (op === Op.Subtract) {
    if (a - b > a === b < 0) Stack.push(a - b);
  } else if (op === Op.Multiply) {
    if (b === 0 || (canDivide<T>(a * b, b) && (a * b) / b === a)) Stack.push(a * b);
  } else if (canDivide<T>(a, b)) {
    Stack.push(op === Op.Divide ? a / b : a % b);
  }
}

function canDivide<T>(a: T, b: T): bool {
  return b !== 0 && !(isSigned<T>() && i64(a) === i64.MIN_VALUE && i64(b) === -1);
}

function pushFloat(op: Op, a: f64, b: f64): void {
  if (op === Op.Divide && b === 0) return;
  Stack.push(reinterpret<u64>(op === Op.Add ? a + b : op === Op.Subtract ? a - b : op === Op.Multiply ? a * b : a / b));
}

function pushMaskedBytes(a: u64, b: u64): void {
  const length = min(lengthOf(a), lengthOf(b));
  const data = allocateForFrame(length);
  for (let i = 0; i < length; i++) store<u8>(data + i, load<u8>(dataOf(a) + i) & load<u8>(dataOf(b) + i));
  Stack.push(bytesValue(data, length));
}
