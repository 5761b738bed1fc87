// The ways of using AES that only Wi-Fi needs.
import { Bytes, Cipher, decrypt, encryptAesBlock, NO_BYTES, Text } from "../../asm/core";

export const BLOCK = 16;

function zeroBlock(): Bytes {
  const block = Bytes.allocate(BLOCK);
  for (let i = 0; i < BLOCK; i++) block.set(i, 0);
  return block;
}

/** CBC-MAC, with zeros to fill the last block. The key must have a size that AES has. */
export function chain(secret: Bytes, message: Bytes): Bytes {
  let code = zeroBlock();
  for (let at = 0; at < message.length; at += BLOCK) {
    for (let i = 0; i < BLOCK; i++) code.set(i, code.at(i) ^ message.at(at + i));
    code = encryptAesBlock(secret, code)!;
  }
  return code;
}

function double(block: Bytes): void {
  const carries = block.at(0) >= 0x80;
  for (let i = 0; i < BLOCK; i++) block.set(i, (block.at(i) << 1) | (block.at(i + 1) >> 7));
  if (carries) block.set(BLOCK - 1, block.at(BLOCK - 1) ^ 0x87);
}

/** RFC 4493, for a message that is not empty. */
export function cmac(secret: Bytes, message: Bytes): Bytes {
  const subkey = encryptAesBlock(secret, zeroBlock())!;
  const padded = Text.create().bytes(message);
  double(subkey);
  if (message.length % BLOCK !== 0) {
    double(subkey);
    for (padded.byte(0x80); padded.length % BLOCK !== 0; ) padded.byte(0);
  }
  const last = padded.slice(padded.length - BLOCK);
  for (let i = 0; i < BLOCK; i++) last.set(i, last.at(i) ^ subkey.at(i));
  return chain(secret, padded);
}

/** RFC 3394, section 2.2.2. Null if the key is wrong. */
export function unwrap(secret: Bytes, wrapped: Bytes): Bytes | null {
  const count = wrapped.length / 8 - 1;
  const data = Text.create().bytes(wrapped);
  const zeros = zeroBlock();
  for (let step = 6 * count; step > 0; step--) {
    const at = 8 * (1 + ((step - 1) % count));
    data.set(6, data.at(6) ^ (step >> 8));
    data.set(7, data.at(7) ^ step);
    const sealed = Text.create()
      .bytes(data.slice(0, 8))
      .bytes(data.slice(at, at + 8));
    const block = decrypt(Cipher.AesCbc, secret, zeros, NO_BYTES, sealed);
    if (!block) return null;
    for (let i = 0; i < BLOCK; i++) data.set(i < 8 ? i : at + i - 8, block.at(i));
  }
  for (let i = 0; i < 8; i++) if (data.at(i) !== 0xa6) return null;
  return data.slice(8);
}
