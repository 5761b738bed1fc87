// The secrets that the host has been given, by their kind and what names their connection.
import { SecretKind } from "../../abi/codecs";
import { Bytes } from "../data/bytes";
import { kept } from "../data/memory";
import { Keyed, key } from "../state/keyed";

const secrets = new Keyed<Bytes>();

/** One of a list of keys. */
@unmanaged
export class KerberosKey {
  next: KerberosKey | null;
  type: i32;
  value: Bytes;
  /** Whose it is, if it is from a keytab; otherwise the frame that held it. */
  principal: Bytes;
  frame: i32;
}

/** A ticket need not name its service as the keytab does, so these are tried in turn and not looked up. */
let keytab: KerberosKey | null = null;

function addKeytabKey(principal: Bytes, secret: Bytes): void {
  const added = kept<KerberosKey>();
  added.next = keytab;
  added.type = i16((secret.at(0) << 8) | secret.at(1));
  added.value = secret.slice(2).keep();
  added.principal = principal.keep();
  keytab = added;
}

/** The host gives them before the first pass, and never after. */
export function keytabKeys(): KerberosKey | null {
  return keytab;
}

/** The secret follows the name. */
export function addSecret(kind: SecretKind, name: usize, nameLength: i32, secretLength: i32): void {
  const secret = Bytes.view(name + nameLength, secretLength);
  if (kind === SecretKind.Kerberos) {
    addKeytabKey(Bytes.view(name, nameLength), secret);
    return;
  }
  const place = key().number(kind).bytes(Bytes.view(name, nameLength));
  const known = secrets.get(place);
  if (!known || !known.equals(secret)) secrets.set(place, secret.keep());
}

export function hasSecrets(): bool {
  return !secrets.isEmpty;
}

/** For the first pass: more may come while it runs. */
export function findSecret(kind: SecretKind, name: Bytes): Bytes | null {
  return secrets.get(key().number(kind).bytes(name));
}
