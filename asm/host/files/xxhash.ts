// XXH32 with a seed of zero, as in xxhash_spec.md: the checksum of LZ4's frames.
import { viewOf } from "./bytes";

const [P1, P2, P3, P4, P5] = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];
const STRIPE = 16;
const { imul } = Math;

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

export class XxHash32 {
  private readonly lanes = Int32Array.of(P1 + P2, P2, 0, -P1);
  /** What does not fill a stripe yet. */
  private readonly rest = new Uint8Array(STRIPE);
  private length = 0;

  add(bytes: Uint8Array): this {
    const held = this.length % STRIPE;
    const filling = held > 0 ? Math.min(STRIPE - held, bytes.length) : 0;
    this.rest.set(bytes.subarray(0, filling), held);
    if (held + filling === STRIPE) this.addStripes(this.rest);
    const end = bytes.length - ((bytes.length - filling) % STRIPE);
    this.addStripes(bytes.subarray(filling, end));
    this.rest.set(bytes.subarray(end));
    this.length += bytes.length;
    return this;
  }

  private addStripes(bytes: Uint8Array): void {
    const { lanes } = this;
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; at += 4) {
      const lane = (at >> 2) & 3;
      lanes[lane] = imul(rotate(lanes[lane] + imul(view.getInt32(at, true), P2), 13), P1);
    }
  }

  digest(): number {
    const { lanes, rest, length } = this;
    const merged = [1, 7, 12, 18].reduce((sum, bits, lane) => sum + rotate(lanes[lane], bits), 0);
    let hash = (length < STRIPE ? P5 : merged) + length;
    const held = length % STRIPE;
    let at = 0;
    for (; at + 4 <= held; at += 4) hash = imul(rotate(hash + imul(viewOf(rest).getInt32(at, true), P3), 17), P4);
    for (; at < held; at++) hash = imul(rotate(hash + imul(rest[at], P5), 11), P1);
    hash = imul(hash ^ (hash >>> 15), P2);
    hash = imul(hash ^ (hash >>> 13), P3);
    return (hash ^ (hash >>> 16)) >>> 0;
  }
}
