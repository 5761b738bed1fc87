// Response times by procedure, for any protocol whose responses have a field with the time since their request.
import type { Capture } from "../capture";
import { printable } from "../output/printable";
import type { Tap, TapRecord } from "../taps";
import { allOf, quoted } from "./filters";
import { type Analysis, registerStatistic, type StatisticContext } from "./registry";
import { type Column, lines, type TableRow } from "./table";
import { obtain, percentile, SECOND, sum, valueNamer } from "./values";

export interface ResponseTimeSource {
  /** The protocol's filter name. */
  protocol: string;
  title: string;
  /** The field that holds a response's time. */
  time: string;
  /** The nanoseconds in a unit of that field, if it is a plain number. */
  timeUnit?: number;
  /** The field that tells procedures apart, by number or by text. */
  procedure: string;
  /** If only requests have that: the field of a response that holds its request's frame. */
  requestIn?: string;
  /** The field that names the procedures' numbers, if that is another. */
  namedBy?: string;
  /** The field that each message starts with, if a layer may hold several or a message spans layers. */
  startingAt?: string;
  /** If not every response counts: the fields that tell, the test, and a display filter for those that may. */
  only?: { fields: string[]; test(record: TapRecord): boolean; filter: string };
  /** What tshark's table calls a procedure. */
  heading?: string;
  /** Its name for `-z`, if that is not `PROTOCOL,srt`; or false for none. */
  statistic?: string | false;
}

const PERCENTILES = [50, 90, 95, 99];
const seconds = (title: string): Column => ({ title, type: "seconds" });
const COLUMNS: Column[] = [
  { title: "Procedure" },
  { title: "Calls", type: "count" },
  ...["Min", ...PERCENTILES.map((percent) => `${percent}%`), "Max", "Average", "Sum"].map(seconds),
];

/** Half a microsecond rounds up, as in tshark, which a binary fraction of seconds would not always do. */
const toMicroseconds = (time: number): string => (Math.round(Math.round(time * SECOND) / 1000) / 1e6).toFixed(6);

interface Calls {
  times: number[];
  slowest: number;
  slowestFrame: number;
}

function rowOf(name: string, filter: string, parts: Calls[]): TableRow {
  const times = Float64Array.from(parts.flatMap((part) => part.times)).sort();
  const total = sum(times);
  const figures = [0, ...PERCENTILES, 100].map((percent) => percentile(times, percent));
  return {
    cells: [name, times.length, ...[...figures, total / times.length, total].map((time) => time / SECOND)],
    filter,
    frame: parts.reduce((worst, part) => (part.slowest > worst.slowest ? part : worst)).slowestFrame,
  };
}

class ResponseTimes {
  readonly tap: Tap;
  private readonly calls = new Map<string | number, Calls>();
  private readonly nameOf: (value: number) => string | undefined;

  constructor(
    capture: Capture,
    private readonly source: ResponseTimeSource,
  ) {
    const { protocol, time, timeUnit = 1, procedure, requestIn, namedBy = procedure, startingAt, only } = source;
    const requests = new Map<number, string | number>();
    this.nameOf = valueNamer(capture.registry, namedBy);
    this.tap = {
      ...(startingAt ? { startingAt } : { protocol }),
      having: requestIn ? [time, procedure] : [time],
      fields: [procedure, requestIn ?? [], only?.fields ?? []].flat(),
      onRecord: (record, frame) => {
        const value = record.first(procedure);
        let key = typeof value === "number" ? value : value?.toString();
        const elapsed = record.number(time);
        if (elapsed === undefined) {
          if (requestIn && key !== undefined) requests.set(frame.number, key);
          return;
        }
        if (only && !only.test(record)) return;
        if (requestIn) key = requests.get(record.number(requestIn) ?? 0);
        const calls = obtain(this.calls, key ?? "", (): Calls => ({ times: [], slowest: -Infinity, slowestFrame: 0 }));
        calls.times.push(elapsed * timeUnit);
        if (elapsed > calls.slowest) Object.assign(calls, { slowest: elapsed, slowestFrame: frame.number });
      },
    };
  }

  private get procedures(): { index: number; row: TableRow }[] {
    const { time, procedure, requestIn, only } = this.source;
    return [...this.calls]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, calls], place) => {
        const isNumber = typeof key === "number";
        const test = key === "" ? "" : `${procedure} == ${isNumber ? key : quoted(key)}`;
        const name = isNumber ? (this.nameOf(key) ?? String(key)) : key || "Unknown";
        return {
          index: isNumber ? key : place,
          row: rowOf(name, requestIn ? test || time : allOf(time, only?.filter, test), [calls]),
        };
      });
  }

  rows(): TableRow[] {
    if (this.calls.size === 0) return [];
    const children = this.procedures.map(({ row }) => row);
    const { title, time, only } = this.source;
    return [{ ...rowOf(title, allOf(time, only?.filter), [...this.calls.values()]), children }];
  }

  text(filter: string): string[] {
    const { procedure, namedBy = procedure, heading = "Procedure" } = this.source;
    const rows = this.procedures.map(({ index, row: { cells } }) => {
      const times = [cells[2], ...cells.slice(-3)].map((time) => toMicroseconds(Number(time)).padStart(10));
      const name = printable(String(cells[0])).padEnd(22);
      return `${String(index).padStart(5)}  ${name} ${String(cells[1]).padStart(6)} ${times.join(" ")}`;
    });
    const header = `Index  ${heading.padEnd(22)} Calls    Min SRT    Max SRT    Avg SRT    Sum SRT`;
    return [`Filter: ${filter || namedBy}`, header, ...rows];
  }
}

/** A table for each of `parts`, which `-z` prints in tshark's layout under one title. */
export function analyseResponseTimes(
  { capture, filter }: StatisticContext,
  title: string,
  parts: ResponseTimeSource[],
): Analysis {
  const all = parts.map((source) => new ResponseTimes(capture, source));
  const rule = "=".repeat(66);
  return {
    taps: all.map(({ tap }) => tap),
    table: () => ({ columns: COLUMNS, rows: all.flatMap((times) => times.rows()) }),
    text: () =>
      lines(
        "",
        `${rule}=`,
        `${title} SRT Statistics:`,
        all.flatMap((times) => ["", ...times.text(filter)]).slice(1),
        rule,
      ),
  };
}

const sources: ResponseTimeSource[] = [];

/** Adds the protocol to the table of response times, and gives it `-z PROTOCOL,srt` in tshark's layout. */
export function registerResponseTimes(source: ResponseTimeSource): void {
  sources.push(source);
  if (source.statistic === false) return;
  registerStatistic({
    name: source.statistic ?? `${source.protocol},srt`,
    title: `${source.title} response times`,
    create: (context) => analyseResponseTimes(context, source.title, [source]),
  });
}

registerStatistic({
  name: "srt",
  title: "Response times",
  menu: "Response times",
  create({ capture }) {
    const all = sources.map((source) => new ResponseTimes(capture, source));
    return {
      taps: all.map(({ tap }) => tap),
      table: () => ({ columns: COLUMNS, rows: all.flatMap((times) => times.rows()) }),
    };
  },
});
