import type { Capture } from "../../../asm/host/capture";
import type { NamedFilter } from "./settings";

export default function setUp({ registry }: Capture, macros: NamedFilter[]): void {
  registry.macros = new Map(macros.map(({ name, filter }) => [name, filter]));
}
