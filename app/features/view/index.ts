import { TimeFormat } from "../../../asm/abi/fields";
import { addCommands } from "../../state/commands";
import { effect } from "../../state/effect";
import { allColumns, type Column, colourise, columns, timeFormat } from "../../state/list-layout";
import type { Session } from "../../state/session";
import { addSessionCommands } from "../../state/session-commands";
import { Setting } from "../../state/settings";
import { currentSession } from "../../state/workspace";

const theme = new Setting("theme", "system");
effect(() => {
  document.documentElement.dataset.theme = theme.get();
});

const TIME_FORMATS: [title: string, TimeFormat, columnWidth: number][] = [
  ["Since the first packet", TimeFormat.Relative, 120],
  ["Since the previous packet", TimeFormat.Delta, 120],
  ["Since the previous displayed packet", TimeFormat.DeltaDisplayed, 120],
  ["Local time", TimeFormat.Local, 150],
  ["Local date and time", TimeFormat.LocalWithDate, 230],
  ["UTC time", TimeFormat.Utc, 150],
  ["UTC date and time", TimeFormat.UtcWithDate, 230],
  ["Since 1970", TimeFormat.Epoch, 176],
];

function showTimes(format: TimeFormat, width: number): void {
  const isTime = ({ spec }: Column) => "builtIn" in spec && spec.builtIn === "time";
  timeFormat.set(format);
  allColumns.set(allColumns.get().map((column) => (isTime(column) ? { ...column, width } : column)));
  currentSession.get()?.sortAgain();
}

addCommands([
  ...TIME_FORMATS.map(([title, format, width]) => ({
    title,
    places: { "View/Time format": 100 },
    checked: () => timeFormat.get() === format,
    run: () => showTimes(format, width),
  })),
  {
    title: "Colourise the list",
    places: { View: 300, toolbar: 400 },
    icon: "colour",
    checked: () => colourise.get(),
    run: () => colourise.set(!colourise.get()),
  },
  ...Object.entries({ system: "System", light: "Light", dark: "Dark" }).map(([name, title]) => ({
    title,
    places: { "View/Theme": 990 },
    checked: () => theme.get() === name,
    run: () => theme.set(name),
  })),
]);

addSessionCommands(() =>
  columns.get().map(({ title, spec }) => ({
    title,
    places: { "View/Sort by": 110 },
    checked: (session) => session.sortDirection(spec) !== undefined,
    run: (session) => session.cycleSort(spec),
  })),
);

function expandSelected(expanded: boolean) {
  return {
    enabled: ({ details }: Session) => (details.selected.get()?.children.length ?? 0) > 0,
    run: ({ details }: Session) => {
      const line = details.selected.get();
      if (line) details.expandSubtrees([line], expanded);
    },
  };
}

addSessionCommands([
  { title: "Expand subtrees", places: { View: 200, field: 900 }, keys: ["Shift+ArrowRight"], ...expandSelected(true) },
  {
    title: "Collapse subtrees",
    places: { View: 210, field: 910 },
    keys: ["Shift+ArrowLeft"],
    ...expandSelected(false),
  },
  {
    title: "Expand all",
    places: { View: 220, field: 920 },
    keys: ["Mod+ArrowRight"],
    run: ({ details }) => details.expandSubtrees(details.roots.get(), true),
  },
  {
    title: "Collapse all",
    places: { View: 230, field: 930 },
    keys: ["Mod+ArrowLeft"],
    run: ({ details }) => details.collapseAll(),
  },
]);
