import { FieldType } from "../../abi/fields";
import { Occurrence } from "../../abi/records";
import { Listener } from "../capture/pass";
import { Bytes } from "../data/bytes";
import { addEscaped } from "../data/encodings";
import { firstItem, Item } from "../dissection/items";
import { Field } from "../registry/field";
import { want } from "../registry/interest";
import { output } from "./buffer";
import { addValue } from "./value";

/** A line a frame, with a cell for each chosen name: `-T fields`, and the rows of the packet list. */
export class FieldPrinter extends Listener {
  /** A cell shows every field that has its name. */
  readonly cells: Field[][] = [];

  constructor(
    private readonly separator: string,
    private readonly aggregator: string,
    private readonly quote: i32,
    private readonly occurrence: Occurrence,
    /** A cell is cut at about this many bytes, and shows a value's name where it has one. Zero for neither. */
    private readonly displayWidth: i32,
  ) {
    super();
  }

  prepare(): void {
    for (let i = 0; i < this.cells.length; i++) for (let j = 0; j < this.cells[i].length; j++) want(this.cells[i][j]);
  }

  frame(): bool {
    for (let i = 0; i < this.cells.length; i++) {
      if (i > 0) output.add(this.separator);
      this.printCell(unchecked(this.cells[i]));
    }
    output.byte(0x0a);
    return true;
  }

  private printCell(cell: Field[]): void {
    const start = output.length;
    let printed = 0;
    for (let i = 0; i < cell.length; i++) {
      for (let item = firstItem(unchecked(cell[i])); item; item = item!.next) {
        if (printed > 0 && this.occurrence === Occurrence.First) break;
        if (this.displayWidth > 0 && output.length - start > this.displayWidth) break;
        if (this.occurrence === Occurrence.Last) {
          if (item.next) continue;
          output.length = start;
          printed = 0;
        }
        if (printed++ > 0) output.add(this.aggregator);
        else if (this.quote) output.byte(this.quote);
        this.printValue(item);
      }
    }
    if (printed > 0 && this.quote) output.byte(this.quote);
  }

  private printValue(item: Item): void {
    const field = item.field;
    const bytes = this.displayWidth > 0 ? item.bytes.slice(0, this.displayWidth) : item.bytes;
    if (field.type === FieldType.None) output.add("1");
    else if (field.type === FieldType.Protocol) output.add(field.protocol.name);
    else if (field.type === FieldType.Bytes) output.hexBytes(bytes);
    else if (field.type === FieldType.String) this.printText(bytes);
    else if (this.displayWidth > 0 && field.hasNameFor(item.number)) output.name(field, item.number);
    else addValue(output, field, item.number, bytes);
    if (bytes.length < item.bytes.length && field.type !== FieldType.Protocol) output.add("…");
  }

  /** A quote within a quoted cell is doubled, so that packet text cannot end the cell. */
  private printText(text: Bytes): void {
    let rest = text;
    for (let at = this.quote ? rest.indexOf(this.quote) : -1; at >= 0; at = rest.indexOf(this.quote)) {
      addEscaped(output, rest.slice(0, at + 1));
      output.byte(this.quote);
      rest = rest.slice(at + 1);
    }
    addEscaped(output, rest);
  }
}

/** `text` holds the separator and then the aggregator. */
export function createFieldPrinter(
  text: usize,
  separatorLength: i32,
  aggregatorLength: i32,
  quote: i32,
  occurrence: Occurrence,
  displayWidth: i32,
): FieldPrinter {
  const separator = String.UTF8.decodeUnsafe(text, separatorLength);
  const aggregator = String.UTF8.decodeUnsafe(text + separatorLength, aggregatorLength);
  return new FieldPrinter(separator, aggregator, quote, occurrence, displayWidth);
}

export function addPrinterCell(printer: FieldPrinter): void {
  printer.cells.push([]);
}

export function addPrinterField(printer: FieldPrinter, fieldId: i32): void {
  printer.cells[printer.cells.length - 1].push(Field.all[fieldId]);
}
