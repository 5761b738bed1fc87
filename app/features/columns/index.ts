import { FieldType } from "../../../asm/abi/fields";
import { addCommands, type Command } from "../../state/commands";
import { allColumns, type Column, changeColumn, columns, pointedColumn } from "../../state/list-layout";
import type { Session } from "../../state/session";
import { addSessionCommands } from "../../state/session-commands";
import { fitColumn } from "../../views/column-header";

const NUMBERS = [FieldType.Unsigned, FieldType.Signed, FieldType.FrameNumber, FieldType.Float, FieldType.RelativeTime];

function applyAsColumn({ details }: Session): void {
  const node = details.selected.get()?.node;
  if (!node) return;
  const all = allColumns.get();
  const existing = all.find(({ spec }) => "field" in spec && spec.field === node.name);
  if (existing) {
    changeColumn(existing, { hidden: false });
    return;
  }
  // The label, without the picture of its bits and without its value.
  const title = /^(?:[01. ]+= )?([^:,(]*)/.exec(node.label)?.[1].trim() || node.name;
  const alignRight = NUMBERS.includes(node.type);
  const info = all.findLastIndex(({ spec }) => "builtIn" in spec && spec.builtIn === "info");
  const column = { title, spec: { field: node.name }, width: alignRight ? 120 : 180, alignRight };
  allColumns.set(all.toSpliced(info < 0 ? all.length : info, 0, column));
}

function fitAll(): void {
  for (const column of columns.get().slice(0, -1)) fitColumn(column);
}

addSessionCommands([
  {
    title: "Apply as column",
    places: { Analyze: 200, field: 100 },
    keys: ["Alt+Shift+I"],
    enabled: ({ details }) => !["", "text", undefined].includes(details.selected.get()?.node.name),
    run: applyAsColumn,
  },
  { title: "Fit columns to contents", places: { View: 140, column: 210 }, run: fitAll },
]);

/** A command on the header that the context menu was opened on. */
function onPointed(title: string, rank: number, run: (column: Column) => void, takesItAway = false): Command[] {
  const column = pointedColumn.get();
  if (!column || !columns.get().includes(column)) return [];
  return [
    {
      title,
      places: { column: rank },
      enabled: () => !takesItAway || columns.get().length > 1,
      run: () => run(column),
    },
  ];
}

addCommands(() => [
  ...onPointed("Align the other way", 100, (column) => changeColumn(column, { alignRight: !column.alignRight })),
  ...onPointed("Hide this column", 110, (column) => changeColumn(column, { hidden: true }), true),
  ...onPointed(
    "Remove this column",
    120,
    (column) => allColumns.set(allColumns.get().filter((other) => other !== column)),
    true,
  ),
  { title: "Columns…", places: { View: 120, column: 200 }, run: async () => (await import("./editor")).editColumns() },
  ...allColumns.get().map((column) => ({
    title: column.title,
    places: { "View/Show column": 130, column: 300 },
    checked: () => !column.hidden,
    enabled: () => column.hidden || columns.get().length > 1,
    run: () => changeColumn(column, { hidden: !column.hidden }),
  })),
]);
