// AES in counter mode (NIST SP 800-38A, section 6.5).
import { Bytes, encryptAesBlock } from "../../asm/core";

/** `counter` is the first block, whose last four bytes count up. It is changed. Null if the key has a wrong size. */
export function decryptCounterMode(secret: Bytes, counter: Bytes, data: Bytes): Bytes | null {
  const plain = Bytes.allocate(data.length);
  for (let at = 0; at < data.length; at += 16) {
    const stream = encryptAesBlock(secret, counter);
    if (!stream) return null;
    for (let i = 0; i < 16; i++) plain.set(at + i, data.at(at + i) ^ stream.at(i));
    for (let i = 15; i >= 12; i--) {
      counter.set(i, counter.at(i) + 1);
      if (counter.at(i) !== 0) break;
    }
  }
  return plain;
}
