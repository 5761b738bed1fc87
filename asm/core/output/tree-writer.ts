// Serialises a frame: its number; its sources, counted; its nodes, counted, in document order (see NodeRecord).
import { FieldType } from "../../abi/fields";
import { NodeRecord } from "../../abi/records";
import { Listener } from "../capture/pass";
import { Frame } from "../dissection/frame";
import { Item, Items } from "../dissection/items";
import { Source } from "../dissection/source";
import { wantTree } from "../registry/interest";
import { output, writeWord } from "./buffer";
import { addLabel } from "./label";
import { addValue } from "./value";

function patchWord(at: i32, value: i32): void {
  store<i32>(output.data + at, value);
}

class TreeWriter extends Listener {
  private nodes: i32 = 0;

  /** A value of more than `valueLimit` bytes is cut there, and ends in an ellipsis. */
  constructor(private readonly valueLimit: i32) {
    super();
  }

  prepare(): void {
    wantTree();
  }

  frame(): bool {
    writeWord(Frame.number);
    writeWord(changetype<Source>(Source.last).index + 1);
    for (let source = Source.first; source; source = source!.next) {
      writeWord(String.UTF8.byteLength(source.name));
      writeWord(source.length);
      output.add(source.name).copy(source.data, source.length);
    }
    const countAt = output.length;
    writeWord(0);
    this.nodes = 0;
    this.writeNodes(changetype<Item>(Items.root));
    patchWord(countAt, this.nodes);
    return true;
  }

  private writeNodes(root: Item): void {
    let depth = 0;
    let item = root.firstChild;
    while (item) {
      this.writeNode(item, depth);
      if (item.firstChild) {
        item = item.firstChild;
        depth++;
        continue;
      }
      let done: Item = item;
      for (; !done.sibling && depth > 0; depth--) done = changetype<Item>(done.parent);
      item = done.sibling;
    }
  }

  private writeNode(item: Item, depth: i32): void {
    this.nodes++;
    const field = item.field;
    const source = item.source;
    const isPlaced = source !== null && source.index >= 0;
    const header = output.length;
    writeWord(field.id);
    writeWord(depth);
    writeWord(item.flags);
    writeWord(item.severity);
    writeWord(isPlaced ? changetype<Source>(source).index : 0);
    writeWord(isPlaced ? item.offset : 0);
    writeWord(isPlaced ? item.length : 0);
    for (let word = NodeRecord.LabelLength; word < NodeRecord.Words; word++) writeWord(0);

    let start = output.length;
    addLabel(output, item);
    patchWord(header + NodeRecord.LabelLength * 4, output.length - start);
    start = output.length;
    addValue(output, field, item.number, item.bytes.slice(0, this.valueLimit));
    if (item.bytes.length > this.valueLimit && field.type !== FieldType.Protocol) output.add("…");
    patchWord(header + NodeRecord.ValueLength * 4, output.length - start);
    start = output.length;
    if (field.bitMask) output.hexDigits(item.number);
    patchWord(header + NodeRecord.MaskedLength * 4, output.length - start);
  }
}

export function createTreeWriter(valueLimit: i32): Listener {
  return new TreeWriter(valueLimit);
}
