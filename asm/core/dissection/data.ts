import { protocol } from "../registry/protocol";
import { Cursor } from "./cursor";

const data = protocol("data", "Data", "Data");
const BYTES = data.bytes("data", "Data");
const LENGTH = data.int32("len", "Length");

function dissect(packet: Cursor): void {
  const length = packet.remaining;
  packet.title
    .add(" (")
    .decimal(length)
    .add(length === 1 ? " byte)" : " bytes)");
  packet.readRest(BYTES);
  packet.add(LENGTH, length);
}

const dissector = data.dissector(dissect).quiet();

/** Shows what remains, if anything does, as data that no protocol claims. */
export function handOffAsData(packet: Cursor): void {
  if (packet.captured > 0) dissector.handOff(packet);
}

/** The same, below the cursor's item in the tree. */
export function embedAsData(packet: Cursor): void {
  if (packet.captured > 0) dissector.embed(packet);
}
