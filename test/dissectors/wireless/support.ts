import { bytes, mac, type Part, u16le } from "../../support/bytes";

export const ACCESS_POINT = "02:00:00:00:00:0a";
export const STATION = "02:00:00:00:00:0b";
export const EVERYONE = "ff:ff:ff:ff:ff:ff";

/** A frame from the access point, unless `flags` say that it goes to the distribution system. */
export function wlan(
  { type = 2, subtype = 0, flags = type === 2 ? 2 : 0, peer = STATION, fragment = 0 },
  ...body: Part[]
) {
  const ends = flags & 1 ? [ACCESS_POINT, peer] : [peer, ACCESS_POINT];
  return bytes(
    (subtype << 4) | (type << 2),
    flags,
    u16le(44),
    [...ends, ACCESS_POINT].map(mac),
    u16le(0x50 | fragment),
    body,
  );
}
