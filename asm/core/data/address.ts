import { Bytes } from "./bytes";
import { FrameMemory, kept } from "./memory";

export enum AddressKind {
  None,
  Ether,
  Ipv4,
  Ipv6,
}

/** A network or link address. It never changes, and is valid for this frame unless it came from `keep()`. */
@unmanaged
export class Address {
  /** The first half of an IPv6 address, otherwise zero. */
  high: u64;
  low: u64;
  kind: AddressKind;

  static of(kind: AddressKind, high: u64, low: u64): Address {
    const address = changetype<Address>(FrameMemory.allocate(offsetof<Address>()));
    address.high = high;
    address.low = low;
    address.kind = kind;
    return address;
  }

  static ipv4(value: u32): Address {
    return Address.of(AddressKind.Ipv4, 0, value);
  }

  static ether(value: u64): Address {
    return Address.of(AddressKind.Ether, 0, value);
  }

  /** From 4, 6 or 16 bytes in network order. */
  static from(bytes: Bytes): Address {
    const first = bswap(load<u64>(bytes.data));
    if (bytes.length === 4) return Address.ipv4(u32(first >> 32));
    if (bytes.length === 6) return Address.ether(first >> 16);
    return bytes.length === 16 ? Address.of(AddressKind.Ipv6, first, bswap(load<u64>(bytes.data, 8))) : NO_ADDRESS;
  }

  get isMulticast(): bool {
    if (this.kind === AddressKind.Ipv4) return this.low >> 28 === 0xe;
    return this.kind === AddressKind.Ipv6 ? this.high >> 56 === 0xff : ((this.low >> 40) & 1) !== 0;
  }

  equals(other: Address): bool {
    return this.low === other.low && this.high === other.high && this.kind === other.kind;
  }

  isBefore(other: Address): bool {
    return this.high === other.high ? this.low < other.low : this.high < other.high;
  }

  /** In network order. */
  toBytes(): Bytes {
    const bytes = Bytes.allocate(16);
    store<u64>(bytes.data, bswap(this.high));
    store<u64>(bytes.data, bswap(this.low), 8);
    if (this.kind === AddressKind.Ipv6) return bytes;
    return bytes.slice(this.kind === AddressKind.Ipv4 ? 12 : this.kind === AddressKind.Ether ? 10 : 16);
  }

  keep(): Address {
    const copy = kept<Address>();
    memory.copy(changetype<usize>(copy), changetype<usize>(this), offsetof<Address>());
    return copy;
  }
}

export const NO_ADDRESS = changetype<Address>(memory.data(24, 8));
