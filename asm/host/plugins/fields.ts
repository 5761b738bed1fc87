import { Base } from "../../abi/fields";
import { FieldSetting } from "../../abi/plugins";
import type { Engine } from "../engine";
import type { Field, FieldValue, ForeignField } from "./api";
import type { FieldHandle } from "./values";

export const handleOf = (field: unknown): FieldHandle => PluginField.handleOf(field);

/** The registry is passed on as lines of cells, and value names as a list. */
export const oneLine = (text: string): string => String(text).replace(/\p{C}/gu, " ");

export class PluginField<Value extends FieldValue> implements Field<Value> {
  readonly #engine: Engine;
  readonly #handle: FieldHandle;
  #names: Record<number, string> = {};

  constructor(
    engine: Engine,
    handle: FieldHandle,
    readonly name: string,
  ) {
    this.#engine = engine;
    this.#handle = handle;
  }

  static handleOf(field: unknown): FieldHandle {
    if (field instanceof PluginField) return field.#handle;
    throw new TypeError("A field of this plugin was expected.");
  }

  #refine(setting: FieldSetting, value: number | bigint = 0): this {
    this.#engine.core.refineField(this.#handle.id, setting, BigInt(value));
    return this;
  }

  named(names: Record<number, string>): this {
    this.#names = { ...names };
    const table = Object.entries(names).map(
      ([value, name]) => `${BigInt(value)} ${oneLine(name).replaceAll("; ", ", ")}`,
    );
    this.#engine.core.describeField(this.#handle.id, ...this.#engine.input(table.join("\n"), ""));
    return this;
  }

  nameOf(value: Value): string {
    return this.#names[Number(value)] ?? `Unknown (${value})`;
  }

  mask(mask: number | bigint): this {
    return this.#refine(FieldSetting.Mask, mask);
  }

  sized(size: number): this {
    if (!(Number.isInteger(size) && size >= 1 && size <= 8)) throw new RangeError("A number takes 1 to 8 bytes.");
    this.#handle.size = size;
    return this.#refine(FieldSetting.Size, size);
  }

  hex(): this {
    return this.#refine(FieldSetting.Base, Base.Hex);
  }

  unit(unit: string): this {
    this.#engine.core.describeField(this.#handle.id, ...this.#engine.input("", oneLine(unit)));
    return this;
  }

  littleEndian(): this {
    return this.#refine(FieldSetting.LittleEndian);
  }

  hidden(): this {
    return this.#refine(FieldSetting.Hidden);
  }

  generated(): this {
    return this.#refine(FieldSetting.Generated);
  }

  bits(parts: Field[]): this {
    for (const part of parts) this.#derive(FieldSetting.Part, part);
    return this;
  }

  alias(alias: Field): this {
    return this.#derive(FieldSetting.Alias, alias);
  }

  readonly #derived: PluginField<FieldValue>[] = [];

  #derive(setting: FieldSetting, field: Field): this {
    const { id } = handleOf(field);
    const leadsBack = (from: PluginField<FieldValue>): boolean => from === this || from.#derived.some(leadsBack);
    if (leadsBack(field as PluginField<FieldValue>)) throw new Error(`${this.name} cannot be derived from itself.`);
    this.#derived.push(field as PluginField<FieldValue>);
    return this.#refine(setting, id);
  }
}

/** Every field of another protocol that has this name. */
export class WatchedField implements ForeignField {
  readonly #handles: FieldHandle[];

  constructor(
    readonly name: string,
    handles: FieldHandle[],
  ) {
    this.#handles = handles;
  }

  static handlesOf(field: unknown): FieldHandle[] {
    if (field instanceof WatchedField) return field.#handles;
    throw new TypeError("A field from baleen.field() was expected.");
  }
}
