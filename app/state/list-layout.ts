import { computed } from "@lit-labs/signals";
import { TimeFormat } from "../../asm/abi/fields";
import type { ColumnSpec, RowLayout } from "../../asm/host/types";
import { Setting } from "./settings";

export interface Column {
  title: string;
  spec: ColumnSpec;
  /** In pixels. The last column also takes what room is left. */
  width: number;
  alignRight?: boolean;
}

export interface ColouringRule {
  name: string;
  filter: string;
  /** As "#rrggbb", for the light theme. The dark theme keeps their hues. */
  background: string;
  foreground: string;
}

export const columns = new Setting<Column[]>("columns", [
  { title: "No.", spec: { builtIn: "number" }, width: 84, alignRight: true },
  { title: "Time", spec: { builtIn: "time" }, width: 120, alignRight: true },
  { title: "Source", spec: { builtIn: "source" }, width: 160 },
  { title: "Destination", spec: { builtIn: "destination" }, width: 160 },
  { title: "Protocol", spec: { builtIn: "protocol" }, width: 88 },
  { title: "Length", spec: { builtIn: "length" }, width: 72, alignRight: true },
  { title: "Info", spec: { builtIn: "info" }, width: 320 },
]);

function rule(name: string, filter: string, background: string, foreground = "#1b2028"): ColouringRule {
  return { name, filter, background, foreground };
}

export const colouringRules = new Setting<ColouringRule[]>("colouringRules", [
  rule("Malformed", "_ws.malformed", "#ffd0cc", "#8a1410"),
  rule(
    "TCP trouble",
    "tcp.analysis.flags && !(tcp.analysis.window_update || tcp.analysis.keep_alive || tcp.analysis.keep_alive_ack)",
    "#ffdcb8",
    "#6e3200",
  ),
  rule("TCP reset", "tcp.flags.reset == 1", "#ffd0cc", "#8a1410"),
  rule("ICMP error", "icmp.type in {3, 4, 5, 11, 12} || icmpv6.type in {1..4}", "#ffdcb8", "#6e3200"),
  rule("DNS error", "dns.flags.rcode > 0", "#ffdcb8", "#6e3200"),
  rule("ARP", "arp", "#fbf3d9"),
  rule("ICMP", "icmp || icmpv6", "#fbe8f7"),
  rule("HTTP", "http", "#e2f6dc"),
  rule("TCP open and close", "tcp.flags.syn == 1 || tcp.flags.fin == 1", "#e3e5e9"),
  rule("TCP", "tcp", "#f0effd"),
  rule("UDP", "udp", "#e2f1fd"),
]);

export const colourise = new Setting("colourise", true);
export const timeFormat = new Setting("timeFormat", TimeFormat.Relative);

/** Keeps its identity until rows would read differently, so that resizing a column asks nothing of the engine. */
export const rowLayout = computed<RowLayout>(
  () => ({
    columns: columns.get().map(({ spec }) => spec),
    timeFormat: timeFormat.get(),
    colouringRules: colourise.get() ? colouringRules.get().map(({ filter }) => filter) : [],
  }),
  { equals: (one, other) => JSON.stringify(one) === JSON.stringify(other) },
);
