// The algorithms and secrets that the core and its host name to each other.

export enum Hash {
  Md5,
  Sha1,
  Sha256,
  Sha384,
}

export enum Cipher {
  /** The data ends with a tag of 16 bytes, as it does for ChaCha20Poly1305. */
  AesGcm,
  /** Whole blocks. Padding stays. */
  AesCbc,
  ChaCha20Poly1305,
  /** The nonce starts with the 32-bit block counter, in little-endian order. */
  ChaCha20,
}

export enum Compression {
  /** RFC 1951, with no header. */
  Deflate,
  Zlib,
  Gzip,
  Brotli,
  Zstd,
}

/** What the host answers in place of a length. */
export enum CodecFailure {
  Corrupt = -1,
  OverLimit = -2,
}

/** The labels of a key log (RFC 9850), and then the other sources of keys. */
export enum SecretKind {
  Master,
  ClientEarly,
  ClientHandshake,
  ServerHandshake,
  ClientTraffic,
  ServerTraffic,
  /** A keytab's entry. Its name is the principal; its secret, the encryption type in two bytes and then the key. */
  Kerberos,
}
