import type { Engine } from "./engine";
import type { FieldInfo, FieldRegistry, ValueName } from "./types";

/** The core's field registry, read on first use. */
export class Registry implements FieldRegistry {
  macros?: ReadonlyMap<string, string>;
  private readonly byId: FieldInfo[] = [];
  private readonly byName = new Map<string, FieldInfo[]>();

  constructor(private readonly engine: Engine) {}

  /** Plugins can add fields at any time. Call it only while the output is empty. */
  refresh(): void {
    if (this.byId.length === this.engine.core.fieldCount()) return;
    this.engine.core.describeFields(this.byId.length);
    for (const [name, label, type, size, base, mask, protocol] of this.engine.takeTable()) {
      const id = this.byId.length;
      const field = {
        id,
        name,
        label,
        type: Number(type),
        size: Number(size),
        base: Number(base),
        mask: BigInt(mask),
        protocol,
      };
      this.byId.push(field);
      if (name) this.byName.set(name, [...(this.byName.get(name) ?? []), field]);
    }
  }

  get(id: number): FieldInfo {
    return this.byId[id];
  }

  find(name: string): FieldInfo[] {
    this.refresh();
    return this.byName.get(name) ?? [];
  }

  all(): FieldInfo[] {
    this.refresh();
    return this.byId.filter((field) => field.name);
  }

  valueNames(field: FieldInfo): ValueName[] {
    this.engine.core.describeValueNames(field.id);
    return this.engine.takeTable().map(([low, high, name]) => ({ low: BigInt(low), high: BigInt(high), name }));
  }
}
