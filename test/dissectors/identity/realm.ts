// A Kerberos realm for tests: its keys, its keytab and its messages.
import { createCipheriv, createHmac } from "node:crypto";
import { bytes, type Part, sized, u16, u32, u32le, zeros } from "../../support/bytes";
import { application, bits, context, integer, members, octets, oid, sequence, text, time } from "./ber";

export const REALM = "SEA.EXAMPLE";
export const NOW = time("20240102030405");
const LATER = time("20240102130405");

export interface Key {
  type: number;
  value: Buffer;
}

export const key = (type: number, fill: string): Key => ({ type, value: Buffer.alloc(type % 2 ? 16 : 32, fill) });

/** RFC 3961, section 5.1, to 128 bits. */
function fold(constant: Buffer): Buffer {
  const digits = [...constant].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  const copies = Array.from({ length: 16 }, (_, copy) => {
    const cut = digits.length - ((13 * copy) % digits.length);
    return digits.slice(cut) + digits.slice(0, cut);
  });
  const blocks = copies.join("").match(/.{128}/g) ?? [];
  const sum = blocks.reduce((total, block) => total + BigInt(`0b${block}`), 0n) % (2n ** 128n - 1n);
  return Buffer.from(sum.toString(16).padStart(32, "0"), "hex");
}

const cbc = (secret: Buffer, blocks: Buffer) =>
  createCipheriv(`aes-${8 * secret.length}-cbc`, secret, zeros(16)).update(blocks);

function encryptStealing(secret: Buffer, plain: Buffer): Buffer {
  const whole = cbc(secret, bytes(plain, zeros(-plain.length & 15)));
  return bytes(whole.subarray(0, -32), whole.subarray(-16), whole.subarray(-32, -16)).subarray(0, plain.length);
}

/** RFC 3962 for the types 17 and 18, RFC 8009 for 19 and 20. */
export function encrypt({ type, value }: Key, usage: number, message: Part): Buffer {
  const plain = bytes("a 16-byte prefix", message);
  const hash = { 19: "sha256", 20: "sha384" }[type] ?? "sha1";
  const tagLength = { 19: 16, 20: 24 }[type] ?? 12;
  const hmac = (secret: Buffer, ...data: Part[]) => createHmac(hash, secret).update(bytes(data)).digest();
  function derive(purpose: number, length: number): Buffer {
    const constant = bytes(u32(usage), purpose);
    if (hash === "sha1") return cbc(value, bytes(fold(constant), zeros(16))).subarray(0, value.length);
    return hmac(value, u32(1), constant, 0, u32(8 * length)).subarray(0, length);
  }
  const cipher = encryptStealing(derive(0xaa, value.length), plain);
  const tag = hmac(derive(0x55, tagLength), hash === "sha1" ? plain : [zeros(16), cipher]);
  return bytes(cipher, tag.subarray(0, tagLength));
}

export function keytab(keys: Record<string, Key>): Buffer {
  const entries = Object.entries(keys).map(([name, { type, value }]) => {
    const parts = name.split("/");
    const principal = [u16(parts.length), [REALM, ...parts].map((part) => sized(u16, part)), u32(1)];
    return sized(u32, principal, u32(0), 1, u16(type), sized(u16, value));
  });
  return bytes(5, 2, entries);
}

export const principal = (name: string) =>
  members({ 0: integer(1), 1: sequence(name.split("/").map((part) => text(part))) });
export const keyOf = ({ type, value }: Key) => members({ 0: integer(type), 1: octets(value) });
export const sealed = (under: Key, usage: number, plain: Part) =>
  members({ 0: integer(under.type), 2: octets(encrypt(under, usage, plain)) });
export const message = (type: number, rest: Record<number, Part>) =>
  application(type, members({ 0: integer(5), 1: integer(type), ...rest }));
export const preauthentication = (type: number, value: Part) => members({ 1: integer(type), 2: octets(value) });

export function ticket(service: string, serviceKey: Key, session: Key, more: Record<number, Part> = {}) {
  const transited = members({ 0: integer(1), 1: octets() });
  const names = { 2: text(REALM), 3: principal("krill") };
  const part = members({
    0: bits(0x40, 0xa1, 0, 0),
    1: keyOf(session),
    ...names,
    4: transited,
    5: NOW,
    7: LATER,
    ...more,
  });
  const sealedPart = sealed(serviceKey, 2, application(3, part));
  return application(1, members({ 0: integer(5), 1: text(REALM), 2: principal(service), 3: sealedPart }));
}

export function kdcRequest(type: number, service: string, padata: Part[], more: Record<number, Part> = {}) {
  const types = sequence(integer(18), integer(17));
  const body = members({
    0: bits(0x40, 0x81, 0, 0x10),
    2: text(REALM),
    3: principal(service),
    5: LATER,
    7: integer(77),
    8: types,
    ...more,
  });
  return application(type, members({ 1: integer(5), 2: integer(type), 3: sequence(padata), 4: body }));
}

export function kdcReply(type: number, service: string, issued: Part, session: Key, under: Key, usage: number) {
  const lastRequest = sequence(members({ 0: integer(0), 1: NOW }));
  const times = { 5: NOW, 7: LATER };
  const part = members({
    0: keyOf(session),
    1: lastRequest,
    2: integer(77),
    4: bits(u32(0)),
    ...times,
    9: text(REALM),
    10: principal(service),
  });
  const sealedPart = sealed(under, usage, application(type === 11 ? 25 : 26, part));
  return message(type, { 3: text(REALM), 4: principal("krill"), 5: issued, 6: sealedPart });
}

export function apRequest(presented: Part, session: Key, usage = 11, more: Record<number, Part> = {}) {
  const authenticator = members({
    0: integer(5),
    1: text(REALM),
    2: principal("krill"),
    4: integer(9),
    5: NOW,
    ...more,
  });
  return message(14, {
    2: bits(0x20, 0, 0, 0),
    3: presented,
    4: sealed(session, usage, application(2, authenticator)),
  });
}

export const apReply = (session: Key, subkey: Key) =>
  message(15, { 2: sealed(session, 12, application(27, members({ 0: NOW, 1: integer(9), 2: keyOf(subkey) }))) });

export const failure = (code: number, more: Record<number, Part> = {}) =>
  message(30, { 4: NOW, 5: integer(1), 6: integer(code), 9: text(REALM), 10: principal(`krbtgt/${REALM}`), ...more });

export const gssChecksum = (flags: number) =>
  members({ 0: bytes(0x02, 3, 0, 0x80, 0x03), 1: octets(u32le(16), zeros(16), u32le(flags)) });

const KERBEROS = oid("1.2.840.113554.1.2.2");

export const kerberosToken = (id: number, content: Part) => application(0, KERBEROS, id, 0, content);
export const spnegoStart = (token: Part, mechanism: Part = KERBEROS) =>
  application(0, oid("1.3.6.1.5.5.2"), context(0, members({ 0: sequence(mechanism), 2: octets(token) })));
export const spnegoResponse = (state: number, token: Part, mechanism: Part = KERBEROS) =>
  context(1, members({ 0: bytes(0x0a, 1, state), 1: mechanism, 2: octets(token) }));
