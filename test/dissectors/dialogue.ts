// A connection written as what its two sides say in turn.
import { expect } from "vitest";
import { run } from "../cli/support";
import { bytes, type Part, sized, u16 } from "../support/bytes";
import { connection, pcap } from "../support/packets";
import { dissectChecked, save, valuesIn } from "./web/support";

interface Turn {
  side: "client" | "server";
  payload: Buffer;
  segmentSize?: number;
}

export const client = (...parts: Part[]): Turn => ({ side: "client", payload: bytes(parts) });
export const server = (...parts: Part[]): Turn => ({ side: "server", payload: bytes(parts) });
export const inSegmentsOf = (segmentSize: number, turn: Turn): Turn => ({ ...turn, segmentSize });

/** The handshake takes the first three frames. */
export function dialogue(port: number, turns: Turn[], ends = {}) {
  const tcp = connection({ port, ...ends });
  return [...tcp.open(), ...turns.flatMap(({ side, payload, segmentSize }) => tcp[side](payload, segmentSize))];
}

/** As `-e` writes bytes. */
const withoutColons = (value: string) => (/^[\da-f]{2}(:[\da-f]{2})+$/.test(value) ? value.replaceAll(":", "") : value);

/** A TLS record that needs no handshake before it. */
export const TLS_ALERT = bytes(21, 3, 3, sized(u16, 2, 40));

/**
 * Dissects the frames, and compares the fields of these names with tshark's. A name is the protocol's, unless it starts
 * with a slash.
 */
export async function expectFields(frames, protocol: string, names: string, ...options: string[]) {
  const dissected = await dissectChecked(frames);
  const fields = names.split(/\s+/).map((name) => (name.startsWith("/") ? name.slice(1) : `${protocol}.${name}`));
  const input = ["-2", "-r", save("dialogue.pcap", pcap(frames)), ...options];
  const output = ["-T", "json", ...fields.flatMap((field) => ["-e", field])];
  const packets = JSON.parse(run("tshark", [...input, ...output]).toString());
  for (const field of fields) {
    const theirs = packets.flatMap((packet) => packet._source.layers[field] ?? []);
    expect(theirs.length, field).toBeGreaterThan(0);
    expect(valuesIn(dissected, field).map(withoutColons), field).toEqual(theirs);
  }
  return dissected;
}

/** The numbers of the frames that have the field. */
export const framesWith = (dissected, name: string): number[] =>
  dissected.flatMap((frame, index: number) => (frame.has(name) ? [index + 1] : []));
