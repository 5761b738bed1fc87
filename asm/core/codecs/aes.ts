// AES encryption (FIPS 197) and GCM (SP 800-38D). Every QUIC connection needs them for its Initial packets, keys or no
// keys, which is too often to cross to the host. They only read captures, so they need not run in constant time.
import { Bytes } from "../data/bytes";

const BLOCK = 16;
const SUBSTITUTES = memory.data(256);
/** Four tables, one for each byte of a column: its substitute, mixed. */
const MIXED = memory.data(4 * 1024, 8);
const ROUND_KEYS = memory.data(15 * BLOCK, 16);
/** The hash key times each value of a byte, and what falls off when a product is shifted by a byte. */
const PRODUCTS = memory.data(256 * BLOCK, 16);
const REDUCTIONS = memory.data(256 * 8, 8);
const COUNTER = memory.data(BLOCK, 16);
const SCRATCH = memory.data(BLOCK, 16);
const POLYNOMIAL: u64 = 0xe1 << 56;

let rounds = 0;
let sumHigh: u64 = 0;
let sumLow: u64 = 0;

function double(byte: u32): u32 {
  return ((byte << 1) ^ (byte & 0x80 ? 0x1b : 0)) & 0xff;
}

function fillTables(): void {
  // 3 generates the field, so its powers pair each byte with its inverse.
  const powers = PRODUCTS;
  for (let i = 0, power: u32 = 1; i < 256; i++, power ^= double(power)) store<u8>(powers + i, power);
  store<u8>(SUBSTITUTES, 0x63);
  for (let i = 0; i < 255; i++) {
    const inverse = u32(load<u8>(powers + 255 - i));
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
    store<u8>(SUBSTITUTES + load<u8>(powers + i), spread ^ (spread >> 8) ^ 0x63);
  }
  for (let byte = 0; byte < 256; byte++) {
    const once = u32(load<u8>(SUBSTITUTES + byte));
    const column = double(once) | (once << 8) | (once << 16) | ((double(once) ^ once) << 24);
    for (let row = 0; row < 4; row++) store<u32>(MIXED + 1024 * row + 4 * byte, rotl<u32>(column, 8 * row));
    let reduction: u64 = 0;
    for (let bit = 0; bit < 8; bit++) if (byte & (0x80 >> bit)) reduction ^= POLYNOMIAL >> u64(bit);
    store<u64>(REDUCTIONS + 8 * byte, reduction);
  }
}

fillTables();

function substitute(a: u32, b: u32, c: u32, d: u32): u32 {
  const low = u32(load<u8>(SUBSTITUTES + (a & 0xff))) | (u32(load<u8>(SUBSTITUTES + ((b >> 8) & 0xff))) << 8);
  return low | (u32(load<u8>(SUBSTITUTES + ((c >> 16) & 0xff))) << 16) | (u32(load<u8>(SUBSTITUTES + (d >> 24))) << 24);
}

function mix(a: u32, b: u32, c: u32, d: u32): u32 {
  const low = load<u32>((a << 2) & 0x3fc, MIXED) ^ load<u32>((b >> 6) & 0x3fc, MIXED + 1024);
  return low ^ load<u32>((c >> 14) & 0x3fc, MIXED + 2048) ^ load<u32>((d >> 22) & 0x3fc, MIXED + 3072);
}

export function isAesKey(key: Bytes): bool {
  return key.length === 16 || key.length === 24 || key.length === 32;
}

function expandKey(key: Bytes): void {
  const words = key.length >> 2;
  rounds = words + 6;
  memory.copy(ROUND_KEYS, key.data, key.length);
  let constant: u32 = 1;
  for (let i = words, place = 0; i < 4 * (rounds + 1); i++, place = place + 1 === words ? 0 : place + 1) {
    let word = load<u32>(ROUND_KEYS + 4 * (i - 1));
    if (place === 0 || (words === 8 && place === 4)) word = substitute(word, word, word, word);
    if (place === 0) {
      word = rotr<u32>(word, 8) ^ constant;
      constant = double(constant);
    }
    store<u32>(ROUND_KEYS + 4 * i, load<u32>(ROUND_KEYS + 4 * (i - words)) ^ word);
  }
}

function encrypt(from: usize, to: usize): void {
  let key = ROUND_KEYS;
  let a = load<u32>(from) ^ load<u32>(key);
  let b = load<u32>(from, 4) ^ load<u32>(key, 4);
  let c = load<u32>(from, 8) ^ load<u32>(key, 8);
  let d = load<u32>(from, 12) ^ load<u32>(key, 12);
  const last = ROUND_KEYS + BLOCK * rounds;
  for (key += BLOCK; key < last; key += BLOCK) {
    const first = inline.always(mix(a, b, c, d)) ^ load<u32>(key);
    const second = inline.always(mix(b, c, d, a)) ^ load<u32>(key, 4);
    const third = inline.always(mix(c, d, a, b)) ^ load<u32>(key, 8);
    d = inline.always(mix(d, a, b, c)) ^ load<u32>(key, 12);
    a = first;
    b = second;
    c = third;
  }
  store<u32>(to, inline.always(substitute(a, b, c, d)) ^ load<u32>(key));
  store<u32>(to, inline.always(substitute(b, c, d, a)) ^ load<u32>(key, 4), 4);
  store<u32>(to, inline.always(substitute(c, d, a, b)) ^ load<u32>(key, 8), 8);
  store<u32>(to, inline.always(substitute(d, a, b, c)) ^ load<u32>(key, 12), 12);
}

/** Null unless the key and the block have sizes that AES has. */
export function encryptAesBlock(key: Bytes, block: Bytes): Bytes | null {
  if (!isAesKey(key) || block.length !== BLOCK) return null;
  const result = Bytes.allocate(BLOCK);
  expandKey(key);
  encrypt(block.data, result.data);
  return result;
}

function startHash(): void {
  v128.store(PRODUCTS, i64x2.splat(0));
  encrypt(PRODUCTS, SCRATCH);
  let high = bswap(load<u64>(SCRATCH));
  let low = bswap(load<u64>(SCRATCH, 8));
  for (let bit = 0x80; bit > 0; bit >>= 1) {
    store<u64>(PRODUCTS + BLOCK * bit, high);
    store<u64>(PRODUCTS + BLOCK * bit, low, 8);
    const overflow = low & 1 ? POLYNOMIAL : 0;
    low = (low >> 1) | (high << 63);
    high = (high >> 1) ^ overflow;
  }
  for (let byte = 3; byte < 256; byte++) {
    const lowest = v128.load(PRODUCTS + BLOCK * (byte & -byte));
    v128.store(PRODUCTS + BLOCK * byte, v128.xor(lowest, v128.load(PRODUCTS + BLOCK * (byte & (byte - 1)))));
  }
  sumHigh = 0;
  sumLow = 0;
}

function hashBlock(first: u64, second: u64): void {
  let high: u64 = 0;
  let low: u64 = 0;
  let rest = second ^ sumLow;
  for (let i = 0; i < BLOCK; i++, rest >>= 8) {
    if (i === 8) rest = first ^ sumHigh;
    const product = usize(rest & 0xff) << 4;
    const reduction = load<u64>(usize(low & 0xff) << 3, REDUCTIONS);
    low = ((low >> 8) | (high << 56)) ^ load<u64>(product, PRODUCTS + 8);
    high = (high >> 8) ^ reduction ^ load<u64>(product, PRODUCTS);
  }
  sumHigh = high;
  sumLow = low;
}

function hashPadded(data: usize, length: i32): void {
  for (let at = 0; at < length; at += BLOCK) {
    let block = data + at;
    if (length - at < BLOCK) {
      v128.store(SCRATCH, i64x2.splat(0));
      memory.copy(SCRATCH, block, length - at);
      block = SCRATCH;
    }
    hashBlock(bswap(load<u64>(block)), bswap(load<u64>(block, 8)));
  }
}

function encryptCounter(count: u32): void {
  store<u32>(COUNTER, bswap(count), 12);
  encrypt(COUNTER, SCRATCH);
}

/** For a nonce of 12 bytes and a tag of 16. Null if it `verifies` and the tag is wrong. */
export function decryptAesGcm(key: Bytes, nonce: Bytes, additional: Bytes, data: Bytes, verifies: bool): Bytes | null {
  const length = data.length - BLOCK;
  if (!isAesKey(key) || nonce.length !== 12 || length < 0) return null;
  expandKey(key);
  memory.copy(COUNTER, nonce.data, 12);
  if (verifies) {
    startHash();
    hashPadded(additional.data, additional.length);
    hashPadded(data.data, length);
    hashBlock(8 * u64(additional.length), 8 * u64(length));
    encryptCounter(1);
    const tag = data.data + length;
    if ((bswap(sumHigh) ^ load<u64>(SCRATCH)) !== load<u64>(tag)) return null;
    if ((bswap(sumLow) ^ load<u64>(SCRATCH, 8)) !== load<u64>(tag, 8)) return null;
  }
  const plain = Bytes.allocate(data.length);
  for (let at = 0; at < length; at += BLOCK) {
    encryptCounter(2 + (at >> 4));
    store<u64>(plain.data + at, load<u64>(data.data + at) ^ load<u64>(SCRATCH));
    store<u64>(plain.data + at, load<u64>(data.data + at, 8) ^ load<u64>(SCRATCH, 8), 8);
  }
  plain.length = length;
  return plain;
}
