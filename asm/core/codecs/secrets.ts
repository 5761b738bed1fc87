// The secrets that the host has been given, by their kind and what names their connection.
import { SecretKind } from "../../abi/codecs";
import { Bytes } from "../data/bytes";
import { Keyed, key } from "../state/keyed";

const secrets = new Keyed<Bytes>();

/** The secret follows the name. */
export function addSecret(kind: SecretKind, name: usize, nameLength: i32, secretLength: i32): void {
  const secret = Bytes.view(name + nameLength, secretLength);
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
