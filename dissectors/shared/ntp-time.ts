const SECONDS_TO_1970: i64 = 2_208_988_800;

/** Nanoseconds since 1970. Times before 1968 belong to the era that starts in 2036 (RFC 4330, section 3). */
export function timeFromNtp(stamp: u64): i64 {
  if (stamp === 0) return 0;
  const seconds = i64(stamp >> 32) + (stamp >> 63 ? 0 : i64(1) << 32) - SECONDS_TO_1970;
  return seconds * 1_000_000_000 + i64(((stamp & 0xffffffff) * 1_000_000_000) >> 32);
}
