/**
 * Names for values, written as text and parsed on first use, so that a table costs nothing at start-up. Entries are
 * lines, or are separated by "; ". Each is a value or a range, a space and the name: "1 Request; 0x10-0x1f Reserved".
 */
export class Names {
  private readonly single: Map<i64, string> = new Map<i64, string>();
  readonly entries: NamedRange[] = [];
  private readonly ranges: NamedRange[] = [];

  constructor(table: string) {
    const lines = table.replaceAll("; ", "\n").split("\n");
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i].trim();
      if (line.length > 0) this.parse(line);
    }
  }

  private parse(line: string): void {
    const space = line.indexOf(" ");
    const values = line.substring(0, space);
    const dash = values.indexOf("-", 1);
    const low = i64.parse(dash < 0 ? values : values.substring(0, dash));
    const entry = new NamedRange(
      low,
      dash < 0 ? low : i64.parse(values.substring(dash + 1)),
      line.substring(space + 1),
    );
    this.entries.push(entry);
    if (dash < 0) this.single.set(low, entry.name);
    else this.ranges.push(entry);
  }

  /** Empty for a value without a name. */
  of(value: i64): string {
    if (this.single.has(value)) return this.single.get(value);
    for (let i = 0; i < this.ranges.length; i++) {
      const range = this.ranges[i];
      if (value >= range.low && value <= range.high) return range.name;
    }
    return "";
  }
}

export class NamedRange {
  constructor(
    readonly low: i64,
    readonly high: i64,
    readonly name: string,
  ) {}
}
