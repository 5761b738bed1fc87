import { bytes, type Part, u32 } from "../../support/bytes";
import { udpFrame } from "../../support/packets";
import { lengthOf, padded } from "../windows/support";

export const [PORTMAP, NFS, MOUNT] = [100000, 100003, 100005];

export const words = (...values: number[]) => values.map((value) => u32(value));
export const opaque = (...content: Part[]) => bytes(u32(lengthOf(content)), padded(4, content));
export const record = (message: Part, isLast = true) => bytes(u32(lengthOf(message) + (isLast ? 2 ** 31 : 0)), message);

const NO_AUTHENTICATION = words(0, 0);
const SYSTEM_CREDENTIALS = [u32(1), opaque(u32(7), opaque("laptop"), words(1000, 100, 2, 4, 27)), NO_AUTHENTICATION];

export function call(
  id: number,
  [program, version, procedure]: number[],
  body: Part = [],
  credentials: Part = SYSTEM_CREDENTIALS,
) {
  return bytes(words(id, 0, 2, program, version, procedure), credentials, body);
}

export const reply = (id: number, body: Part = [], state = 0) =>
  bytes(words(id, 1, 0), NO_AUTHENTICATION, u32(state), body);

/** A call and its reply over UDP for each procedure, with its arguments and results. */
export function exchanges(port: number, program: number, version: number, list: [number, Part, Part][]) {
  return list.flatMap(([procedure, parameters, results], index) => {
    const id = program + 100 * version + index;
    return [
      udpFrame({ port }, call(id, [program, version, procedure], parameters)),
      udpFrame({ port, reply: true }, reply(id, results)),
    ];
  });
}
