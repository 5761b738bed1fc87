// What IKE's peers propose: transforms and their attributes (RFC 2408, RFC 2409 appendix A, RFC 7296 section 3.3).
import { Cursor, Field, protocol } from "../../../asm/core";

export const isakmp = protocol("isakmp", "Internet Security Association and Key Management Protocol");
export const IKE_RESERVED = isakmp.bytes("reserved", "Reserved");

export const GROUP_NAMES = `
  1 768-bit MODP; 2 1024-bit MODP; 5 1536-bit MODP; 14 2048-bit MODP; 15 3072-bit MODP; 16 4096-bit MODP
  19 256-bit ECP; 20 384-bit ECP; 21 521-bit ECP; 31 Curve25519; 32 Curve448`;

class Attributes {
  private readonly item: Field;
  private readonly format: Field;
  private readonly type: Field;
  private readonly length: Field;
  private readonly value: Field;
  private readonly numbers: Map<i32, Field> = new Map<i32, Field>();

  constructor(private readonly name: string) {
    this.item = isakmp.group(name, "Attribute");
    this.format = isakmp.flag(`${name}.format`, "Has no length", 0x8000);
    this.type = isakmp.uint16(`${name}.type`, "Type").mask(0x7fff);
    this.length = isakmp.uint16(`${name}.length`, "Length");
    this.value = isakmp.bytes(`${name}.value`, "Value");
  }

  number(type: i32, name: string, label: string, names: string = ""): Attributes {
    this.numbers.set(type, isakmp.uint32(`${this.name}.${name}`, label).named(names));
    return this;
  }

  read(packet: Cursor): void {
    while (packet.more) {
      const attribute = packet.branch(this.item, packet.u8At(0) & 0x80 ? 4 : 4 + packet.u16At(2));
      const isShort = attribute.peek(this.format);
      const type = attribute.read(this.type);
      const length = isShort ? 2 : attribute.read(this.length);
      attribute.rest().readRest(this.value);
      if (!this.numbers.has(type) || length > 4) continue;
      const field = this.numbers.get(type);
      attribute.title.add(": ").add(field.label);
      attribute.readNumber(field, length);
    }
  }
}

const LIFE_TYPES = "1 Seconds; 2 Kilobytes";
const FIRST_PHASE = new Attributes("ike.attr")
  .number(1, "encryption_algorithm", "Encryption", "1 DES-CBC; 5 3DES-CBC; 7 AES-CBC; 8 Camellia-CBC")
  .number(2, "hash_algorithm", "Hash", "1 MD5; 2 SHA-1; 4 SHA2-256; 5 SHA2-384; 6 SHA2-512")
  .number(3, "authentication_method", "Authentication", "1 Pre-shared key; 2 DSS signatures; 3 RSA signatures")
  .number(4, "group_description", "Group", GROUP_NAMES)
  .number(11, "life_type", "Life type", LIFE_TYPES)
  .number(12, "life_duration", "Life duration")
  .number(14, "key_length", "Key length");
const SECOND_PHASE = new Attributes("ipsec.attr")
  .number(1, "life_type", "Life type", LIFE_TYPES)
  .number(2, "life_duration", "Life duration")
  .number(3, "group_description", "Group", GROUP_NAMES)
  .number(4, "encap_mode", "Encapsulation", "1 Tunnel; 2 Transport; 3 UDP tunnel; 4 UDP transport")
  .number(5, "auth_algorithm", "Integrity", "1 HMAC-MD5; 2 HMAC-SHA-1; 5 HMAC-SHA2-256")
  .number(6, "key_length", "Key length");
const VERSION_TWO = new Attributes("ike2.attr").number(14, "key_length", "Key length");

const NUMBER = isakmp.uint8("trans.number", "Transform number");
const ID = isakmp.uint8("trans.id", "Transform ID");
const TYPE = isakmp
  .uint8("tf.type", "Transform type")
  .named("1 Encryption; 2 Pseudo-random function; 3 Integrity; 4 Key exchange; 5 Extended sequence numbers");
const IDS = [
  isakmp.uint16("tf.id", "Transform ID"),
  isakmp
    .uint16("tf.id.encr", "Encryption")
    .named(
      "2 DES; 3 3DES; 11 NULL; 12 AES-CBC; 13 AES-CTR; 18 AES-GCM-8; 19 AES-GCM-12; 20 AES-GCM-16; 28 ChaCha20-Poly1305",
    ),
  isakmp
    .uint16("tf.id.prf", "Pseudo-random function")
    .named("1 HMAC-MD5; 2 HMAC-SHA-1; 4 AES-XCBC; 5 HMAC-SHA2-256; 6 HMAC-SHA2-384; 7 HMAC-SHA2-512"),
  isakmp
    .uint16("tf.id.integ", "Integrity")
    .named(
      "0 None; 1 HMAC-MD5-96; 2 HMAC-SHA-1-96; 5 AES-XCBC-96; 12 HMAC-SHA2-256-128; 13 HMAC-SHA2-384-192; 14 HMAC-SHA2-512-256",
    ),
  isakmp.uint16("tf.id.dh", "Group").named(GROUP_NAMES),
  isakmp.uint16("tf.id.esn", "Extended sequence numbers"),
];

export function readFirstTransform(payload: Cursor, isFirstPhase: bool): void {
  payload.read(NUMBER);
  payload.read(ID);
  payload.readBytes(IKE_RESERVED, 2);
  (isFirstPhase ? FIRST_PHASE : SECOND_PHASE).read(payload);
}

export function readSecondTransform(payload: Cursor): void {
  const type = payload.read(TYPE);
  payload.readBytes(IKE_RESERVED, 1);
  payload.read(IDS[type < IDS.length ? type : 0]);
  VERSION_TWO.read(payload);
}
