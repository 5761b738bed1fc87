// Hands the values of some fields to the host. Values that recur, as a flow's addresses do, are handed over once.
import { FieldType } from "../../abi/fields";
import { TappedFrame, TappedItem } from "../../abi/taps";
import { Listener } from "../capture/pass";
import { Dictionary } from "../columns/dictionary";
import { Text } from "../data/text";
import { Frame } from "../dissection/frame";
import { firstItem } from "../dissection/items";
import { Path } from "../dissection/layer";
import { output } from "../output/buffer";
import { addValue } from "../output/value";
import { Field } from "../registry/field";
import { want } from "../registry/interest";
import { Protocol } from "../registry/protocol";

/** Past this, or a tap's `mostIds`, ids start again from 1. */
const MOST_REMEMBERED_BYTES: usize = 32 << 20;

const key = Text.createLasting(1024);

function append(to: Text, size: i32): usize {
  const at = to.reserve(size);
  to.length += size;
  return at;
}

function pad(to: Text): void {
  append(to, -to.length & 7);
}

export class Tap extends Listener {
  readonly fields: Field[] = [];
  /** If there are any, a frame must have one of them. */
  readonly required: Field[] = [];
  readonly measures: Field[] = [];
  /** Its own, since several taps share a sweep. */
  readonly written: Text = Text.createLasting(1 << 12);
  private readonly seen: Dictionary = new Dictionary();
  /** How much of the frame's path is in `key`. */
  private pathLength: i32 = 0;

  /** Unless `protocolId` is -1, the layers after that protocol's last are left out, so that more values recur. */
  constructor(
    private readonly isOrdered: bool,
    private readonly protocolId: i32,
    private readonly mostIds: i32,
  ) {
    super();
  }

  prepare(): void {
    for (let i = 0; i < this.fields.length; i++) want(this.fields[i]);
    for (let i = 0; i < this.measures.length; i++) want(this.measures[i]);
  }

  frame(): bool {
    if (!this.hasRequired()) return true;
    const seen = this.seen;
    if (seen.count >= this.mostIds || seen.bytesUsed > MOST_REMEMBERED_BYTES) seen.clear();
    const items = this.makeKey();
    const known = seen.count;
    const id = seen.intern(key.data, key.length).id;
    const at = append(this.written, TappedFrame.Words * 4);
    store<i32>(at + TappedFrame.Number * 4, Frame.number);
    store<i32>(at + TappedFrame.Length * 4, Frame.length);
    store<i32>(at + TappedFrame.CapturedLength * 4, Frame.capturedLength);
    store<i32>(at + TappedFrame.Values * 4, id > known ? -id : id);
    store<f64>(at + TappedFrame.Time * 4, Frame.hasTime ? f64(Frame.time - Frame.firstTime) : 0);
    for (let i = 0; i < this.measures.length; i++) {
      const field = unchecked(this.measures[i]);
      store<f64>(append(this.written, 8), firstItem(field) ? f64(i64(field.last!.number)) : NaN);
    }
    if (id > known) this.define(items);
    return true;
  }

  release(): void {
    this.seen.clear();
    heap.free(this.written.data);
    heap.free(changetype<usize>(this.written));
  }

  private hasRequired(): bool {
    const required = this.required;
    for (let i = 0; i < required.length; i++) if (firstItem(unchecked(required[i]))) return true;
    return required.length === 0;
  }

  /** Returns the number of items. */
  private makeKey(): i32 {
    const fields = this.fields;
    let count = 0;
    let length = Path.length;
    if (this.protocolId >= 0) while (length > 0 && Path.idAt(length - 1) !== this.protocolId) length--;
    this.pathLength = length;
    store<u16>(append(key.clear(), 2), length);
    key.copy(Path.ids, length << 1);
    for (let i = 0; i < fields.length; i++) {
      const field = unchecked(fields[i]);
      const holdsBytes = field.type >= FieldType.Ipv6;
      for (let item = firstItem(field); item; item = item!.next) {
        const at = append(key, 14);
        store<u16>(at, i);
        store<i32>(at, this.isOrdered ? item.order : item.layer, 2);
        store<u64>(at, holdsBytes ? u64(item.bytes.length) : item.number, 6);
        if (holdsBytes) key.bytes(item.bytes);
        count++;
      }
    }
    return count;
  }

  private define(items: i32): void {
    const to = this.written;
    store<u64>(append(to, 8), (u64(items) << 32) | u64(this.pathLength));
    pad(to.copy(Path.ids, this.pathLength << 1));
    for (let i = 0; i < this.fields.length; i++) {
      const field = this.fields[i];
      for (let item = firstItem(field); item; item = item!.next) {
        const at = append(to, TappedItem.Words * 4);
        store<i32>(at + TappedItem.Field * 4, i);
        store<i32>(at + TappedItem.Place * 4, this.isOrdered ? item.order : item.layer);
        store<u64>(at + TappedItem.Value * 4, item.number);
        if (field.type <= FieldType.Ipv4) continue;
        const start = to.length;
        if (field.type === FieldType.Bytes) to.bytes(item.bytes);
        else addValue(to, field, item.number, item.bytes);
        store<u64>(to.data + start - 8, to.length - start);
        pad(to);
      }
    }
  }
}

export function createTap(isOrdered: bool, protocolId: i32, mostIds: i32): Tap {
  return new Tap(isOrdered, protocolId, mostIds);
}

export function addTapField(tap: Tap, field: i32, isRequired: bool): void {
  tap.fields.push(Field.all[field]);
  if (isRequired) tap.required.push(Field.all[field]);
}

export function addTapMeasure(tap: Tap, field: i32): void {
  tap.measures.push(Field.all[field]);
}

export function tappedData(tap: Tap): usize {
  return tap.written.data;
}

/** How much the tap has written. It is emptied, and its bytes are valid until the engine next runs. */
export function takeTapped(tap: Tap): i32 {
  const length = tap.written.length;
  tap.written.clear();
  return length;
}

/** The filter name and the short name of each protocol, in the order of their ids. */
export function describeProtocols(): void {
  for (let id = 0; id < Protocol.all.length; id++) {
    output.add(Protocol.all[id].name).byte(0x09).add(Protocol.all[id].shortName).byte(0x0a);
  }
}
