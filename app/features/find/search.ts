import { rowLayout } from "../../state/list-layout";
import type { Session } from "../../state/session";
import type { Query } from "./query";
import type { FindService } from "./service";

/** Selects the next packet that matches, and what matched in it. False if there is none. */
export async function search(session: Session, query: Query, step: 1 | -1, wraps = true): Promise<boolean> {
  const { selection, details } = session;
  const service = await session.service<FindService>("find");
  const request = { query, step, wraps, from: selection.row.get(), layout: rowLayout.get() };
  const found = await session.tasks.run(
    "Searching",
    () => service.cancel(),
    (onProgress) => service.find(request, onProgress),
  );
  if (!found) return false;
  selection.selectRow(found.row);
  await selection.refresh();
  if (found.offset !== undefined) details.showSource(0);
  const line =
    found.offset === undefined
      ? details.allLines.get().find(({ node }) => node.label === found.label)
      : details.lineAt(found.offset);
  if (line) details.select(line);
  return true;
}
