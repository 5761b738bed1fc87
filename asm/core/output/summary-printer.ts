import { Listener } from "../capture/pass";
import { addEscaped } from "../data/encodings";
import { Frame } from "../dissection/frame";
import { Wanted } from "../registry/interest";
import { output } from "./buffer";
import { addAddressColumn, addTimeColumn } from "./columns";

const SPACE = 0x20;

/** Moves what was written from `start` on to the right, until it is `width` wide. */
function alignRight(start: i32, width: i32): void {
  const length = output.length - start;
  if (length >= width) return;
  output.reserve(32);
  const at = output.data + start;
  const written = v128.load(at);
  v128.store(at, i8x16.splat(i8(SPACE)));
  v128.store(at + width - length, written);
  output.length = start + width;
}

/** A line a frame, in tshark's layout. */
class SummaryPrinter extends Listener {
  prepare(): void {
    Wanted.summary = true;
  }

  frame(): bool {
    let start = output.length;
    output.unsigned(Frame.number);
    alignRight(start, 5);
    start = output.byte(SPACE).length;
    addTimeColumn(output);
    alignRight(start, 10);
    start = output.byte(SPACE).length;
    addAddressColumn(output, Frame.source);
    alignRight(start, 12);
    start = output.arrow().length;
    addAddressColumn(output, Frame.destination);
    while (output.length - start < 12) output.byte(SPACE);
    output.byte(SPACE).add(Frame.protocolColumn).byte(SPACE).unsigned(u32(Frame.length)).byte(SPACE);
    addEscaped(output, Frame.info);
    output.byte(0x0a);
    return true;
  }
}

export function createSummaryPrinter(): Listener {
  return new SummaryPrinter();
}
