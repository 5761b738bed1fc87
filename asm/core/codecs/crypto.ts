// Hashes and ciphers for dissectors. MD5, SHA-256 and AES-GCM always work. The others are the host's, which loads them
// once it is given keys; until then a hash is empty and nothing decrypts.
import { Cipher, Hash } from "../../abi/codecs";
import { Bytes } from "../data/bytes";
import { Text } from "../data/text";
import { decryptAesGcm } from "./aes";
import { md5, sha256 } from "./digests";
import { decryptInHost, hashInHost } from "./host";

const LONGEST_DIGEST = 64;

export function digestLength(algorithm: Hash): i32 {
  return algorithm === Hash.Md5 ? 16 : algorithm === Hash.Sha1 ? 20 : algorithm === Hash.Sha256 ? 32 : 48;
}

export function hash(algorithm: Hash, data: Bytes): Bytes {
  if (algorithm === Hash.Md5) return md5(data);
  if (algorithm === Hash.Sha256) return sha256(data);
  const digest = Bytes.allocate(LONGEST_DIGEST);
  return digest.slice(0, hashInHost(algorithm, data.data, data.length, digest.data));
}

function hashKeyed(algorithm: Hash, key: Bytes, block: i32, pad: i32, data: Bytes): Bytes {
  const text = Text.create(block + data.length + 16);
  text.length = block;
  for (let i = 0; i < block; i++) text.set(i, key.at(i) ^ pad);
  return hash(algorithm, text.bytes(data));
}

/** RFC 2104. */
export function hmac(algorithm: Hash, key: Bytes, data: Bytes): Bytes {
  const block = algorithm === Hash.Sha384 ? 128 : 64;
  const short = key.length > block ? hash(algorithm, key) : key;
  return hashKeyed(algorithm, short, block, 0x5c, hashKeyed(algorithm, short, block, 0x36, data));
}

/** Null if the tag is wrong. Pass `verifies` as false for data that has passed before, which may save time. */
export function decrypt(
  cipher: Cipher,
  key: Bytes,
  nonce: Bytes,
  additional: Bytes,
  data: Bytes,
  verifies: bool = true,
): Bytes | null {
  if (cipher === Cipher.AesGcm) return decryptAesGcm(key, nonce, additional, data, verifies);
  const plain = Bytes.allocate(data.length);
  plain.length = decryptInHost(
    cipher,
    key.data,
    key.length,
    nonce.data,
    nonce.length,
    additional.data,
    additional.length,
    data.data,
    data.length,
    plain.data,
  );
  return plain.length < 0 ? null : plain;
}
