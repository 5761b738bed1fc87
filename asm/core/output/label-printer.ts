import { ItemFlag } from "../../abi/fields";
import { Listener } from "../capture/pass";
import { Frame } from "../dissection/frame";
import { Item, Items } from "../dissection/items";
import { wantTree } from "../registry/interest";
import { output } from "./buffer";
import { addLabel } from "./label";

/** A line a frame, for searching: its number, and after a tab each, the lines that its details show. */
class LabelPrinter extends Listener {
  prepare(): void {
    wantTree();
  }

  frame(): bool {
    output.unsigned(Frame.number);
    for (let item = Items.root!.firstChild; item; item = following(item!)) {
      if (!(item.flags & ItemFlag.Hidden)) addLabel(output.byte(0x09), item);
    }
    output.byte(0x0a);
    return true;
  }
}

function following(item: Item): Item | null {
  if (item.firstChild && !(item.flags & ItemFlag.Hidden)) return item.firstChild;
  for (let at: Item | null = item; at; at = at.parent) if (at.sibling) return at.sibling;
  return null;
}

export function createLabelPrinter(): Listener {
  return new LabelPrinter();
}
