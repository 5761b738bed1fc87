// MD5 (RFC 1321) and SHA-256 (FIPS 180-4). Fingerprints and QUIC's Initial keys need them for every connection, which
// is too often to cross to the host.
import { Bytes } from "../data/bytes";

const BLOCK = 64;
const TAIL = memory.data(2 * BLOCK, 8);
const SCHEDULE = memory.data(64 * 4, 8);
const SINES = memory.data(64 * 4, 8);
const ROOTS = memory.data(64 * 4, 8);
const INITIAL = memory.data(32, 8);
const MD5_SHIFTS = memory.data<u8>([7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21]);

function fractionOf(value: f64): u32 {
  return u32((value - floor(value)) * 4294967296);
}

function isPrime(number: i32): bool {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

for (let i = 0, prime = 2; i < 64; i++, prime++) {
  while (!isPrime(prime)) prime++;
  if (i < 8) store<u32>(INITIAL + 4 * i, fractionOf(Math.sqrt(prime)));
  store<u32>(ROOTS + 4 * i, fractionOf(Math.cbrt(prime)));
  store<u32>(SINES + 4 * i, fractionOf(abs(Math.sin(i + 1))));
}

function add(state: usize, index: i32, value: u32): void {
  store<u32>(state + 4 * index, load<u32>(state + 4 * index) + value);
}

function compressMd5(state: usize, block: usize): void {
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let d = load<u32>(state, 12);
  for (let i = 0; i < 64; i++) {
    const mixed = i < 16 ? (b & c) | (~b & d) : i < 32 ? (d & b) | (~d & c) : i < 48 ? b ^ c ^ d : c ^ (b | ~d);
    const word = (i < 16 ? i : i < 32 ? 5 * i + 1 : i < 48 ? 3 * i + 5 : 7 * i) & 15;
    const sum = a + mixed + load<u32>(SINES + 4 * i) + load<u32>(block + 4 * word);
    a = d;
    d = c;
    c = b;
    b += rotl<u32>(sum, load<u8>(MD5_SHIFTS + ((i >> 4) << 2) + (i & 3)));
  }
  add(state, 0, a);
  add(state, 1, b);
  add(state, 2, c);
  add(state, 3, d);
}

function compressSha256(state: usize, block: usize): void {
  for (let at = 0; at < BLOCK; at += 4) store<u32>(SCHEDULE + at, bswap(load<u32>(block + at)));
  for (let at = SCHEDULE; at < SCHEDULE + 48 * 4; at += 4) {
    const early = load<u32>(at, 4);
    const late = load<u32>(at, 56);
    const first = rotr(early, 7) ^ rotr(early, 18) ^ (early >> 3);
    const second = rotr(late, 17) ^ rotr(late, 19) ^ (late >> 10);
    store<u32>(at, load<u32>(at) + first + load<u32>(at, 36) + second, 64);
  }
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let d = load<u32>(state, 12);
  let e = load<u32>(state, 16);
  let f = load<u32>(state, 20);
  let g = load<u32>(state, 24);
  let h = load<u32>(state, 28);
  for (let at = 0; at < 64 * 4; at += 4) {
    const choice = g ^ (e & (f ^ g));
    const sum =
      h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + choice + load<u32>(ROOTS + at) + load<u32>(SCHEDULE + at);
    const majority = (a & b) | (c & (a | b));
    h = g;
    g = f;
    f = e;
    e = d + sum;
    d = c;
    c = b;
    b = a;
    a = sum + (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + majority;
  }
  add(state, 0, a);
  add(state, 1, b);
  add(state, 2, c);
  add(state, 3, d);
  add(state, 4, e);
  add(state, 5, f);
  add(state, 6, g);
  add(state, 7, h);
}

/** Both pad alike. `bits` is the data's length as the last block holds it. */
function absorb(state: Bytes, data: Bytes, bits: u64, compress: (state: usize, block: usize) => void): void {
  const whole = data.length & -BLOCK;
  const rest = data.length - whole;
  const padded = rest < BLOCK - 8 ? BLOCK : 2 * BLOCK;
  for (let at = 0; at < whole; at += BLOCK) compress(state.data, data.data + at);
  memory.fill(TAIL, 0, padded);
  memory.copy(TAIL, data.data + whole, rest);
  store<u8>(TAIL + rest, 0x80);
  store<u64>(TAIL + padded - 8, bits);
  for (let at = 0; at < padded; at += BLOCK) compress(state.data, TAIL + at);
}

export function md5(data: Bytes): Bytes {
  const state = Bytes.allocate(16);
  store<u64>(state.data, 0xefcdab89_67452301);
  store<u64>(state.data, 0x10325476_98badcfe, 8);
  absorb(state, data, 8 * u64(data.length), compressMd5);
  return state;
}

export function sha256(data: Bytes): Bytes {
  const state = Bytes.allocate(32);
  memory.copy(state.data, INITIAL, 32);
  absorb(state, data, bswap(8 * u64(data.length)), compressSha256);
  for (let at = state.data; at < state.data + 32; at += 4) store<u32>(at, bswap(load<u32>(at)));
  return state;
}
