// The user's security associations, as rows of tshark's table esp_sa: family, source, destination, SPI, cipher, its
// key, integrity algorithm, its key.
import { Address, AddressKind, Bytes, Frame, Hash, hexValue, hmac, NO_BYTES, Text } from "../../../asm/core";
import { bytesFromHex, parseRows } from "../../shared/settings";

export enum Encryption {
  Null,
  AesCbc,
  AesCtr,
  AesGcm,
  Unsupported,
}

const NO_HASH = -1;

function keyFrom(text: string): Bytes {
  return (text.toLowerCase().startsWith("0x") ? bytesFromHex(text.substring(2)) : Text.create().add(text)).keep();
}

function encryptionNamed(name: string): Encryption {
  if (name === "NULL") return Encryption.Null;
  if (name.startsWith("AES-CBC")) return Encryption.AesCbc;
  if (name.startsWith("AES-CTR")) return Encryption.AesCtr;
  return name.startsWith("AES-GCM") ? Encryption.AesGcm : Encryption.Unsupported;
}

/** The last number before the bracket is in bits, as in "HMAC-SHA-1-96 [RFC2404]" and "ANY 96 bit authentication". */
function checkLengthIn(name: string): i32 {
  const words = name.split(" ");
  if (words[0] === "ANY" && words.length > 1) return i32.parse(words[1]) / 8;
  return words[0].startsWith("HMAC") ? i32.parse(words[0].substring(words[0].lastIndexOf("-") + 1)) / 8 : 0;
}

function hashNamed(name: string): i32 {
  if (name.startsWith("HMAC-MD5")) return Hash.Md5;
  if (name.startsWith("HMAC-SHA-1")) return Hash.Sha1;
  return name.startsWith("HMAC-SHA-256") ? Hash.Sha256 : name.startsWith("HMAC-SHA-384") ? Hash.Sha384 : NO_HASH;
}

/** An address as hex digits, in which "*" stands for any. It may be written with wildcards or as a prefix. */
class AddressPattern {
  private digits: string = "";
  private bits: i32 = 128;

  constructor(text: string) {
    const parts = text.split("/");
    if (parts.length > 1) this.bits = i32.parse(parts[1]);
    const isIpv6 = text.includes(":");
    const groups = text.length === 0 ? ["*"] : parts[0].split(isIpv6 ? ":" : ".");
    const width = isIpv6 ? 4 : 2;
    const gap = groups.indexOf("");
    for (let i = 0; i < groups.length; i++) {
      const group = groups[i];
      if (i === gap) this.digits += "0000".repeat(max(9 - groups.length, 0));
      else if (group === "*") this.digits += "*".repeat(width);
      else this.digits += (isIpv6 ? group : i32.parse(group).toString(16)).padStart(width, "0");
    }
  }

  matches(address: Address): bool {
    const bytes = address.toBytes();
    for (let i = 0; i < this.digits.length && 4 * i < this.bits; i++) {
      const wanted = hexValue(this.digits.charCodeAt(i));
      const digit = (bytes.at(i >> 1) >> (i & 1 ? 0 : 4)) & 0x0f;
      if (wanted >= 0 && (wanted ^ digit) >> max(4 * i + 4 - this.bits, 0)) return false;
    }
    return true;
  }
}

export class Association {
  private readonly family: string;
  private readonly source: AddressPattern;
  private readonly destination: AddressPattern;
  /** Negative for any. */
  private readonly index: i64;
  private readonly hash: i32;
  private readonly hashKey: Bytes;
  readonly encryption: Encryption;
  readonly secret: Bytes;
  readonly checkLength: i32;

  constructor(row: string[]) {
    const encryption = encryptionNamed(row[4]);
    const tagLength = row[4].includes(" with ") ? i32.parse(row[4].split(" ")[2]) : 0;
    const checkLength = tagLength > 0 ? tagLength : checkLengthIn(row[6]);
    this.family = row[0];
    this.source = new AddressPattern(row[1]);
    this.destination = new AddressPattern(row[2]);
    this.index = row[3].includes("*") ? -1 : i64.parse(row[3]);
    this.encryption = encryption;
    this.secret = keyFrom(row[5]);
    this.hash = hashNamed(row[6]);
    this.hashKey = keyFrom(row[7]);
    this.checkLength = checkLength === 0 && encryption === Encryption.AesGcm ? 16 : checkLength;
  }

  covers(index: u32): bool {
    if (this.family === (Frame.source.kind === AddressKind.Ipv6 ? "IPv4" : "IPv6")) return false;
    if (this.index >= 0 && this.index !== i64(index)) return false;
    return this.source.matches(Frame.source) && this.destination.matches(Frame.destination);
  }

  /** What the check value of these bytes should be, or nothing if that cannot be told. */
  checkValueOf(covered: Bytes): Bytes {
    return this.hash === NO_HASH ? NO_BYTES : hmac(this.hash, this.hashKey, covered).slice(0, this.checkLength);
  }
}

export function parseAssociations(text: string): Association[] {
  const rows = parseRows(text);
  const associations: Association[] = [];
  for (let i = 0; i < rows.length; i++) if (rows[i].length >= 8) associations.push(new Association(rows[i]));
  return associations;
}
