import { html, nothing } from "lit";
import {
  allColumns,
  type Column,
  changeColumn,
  columns,
  moveColumn,
  NARROWEST_COLUMN,
  WIDEST_COLUMN,
} from "../state/list-layout";
import type { Session } from "../state/session";
import { followDrag } from "../widgets/drag";
import { clamp } from "../widgets/format";
import { icon } from "../widgets/icon";

/** A cell's padding, and for a header the arrow of a sort as well. */
const CELL_ROOM = 18;
const HEADER_ROOM = 36;

let dragged: Column | undefined;

function resize(event: PointerEvent, column: Column): void {
  const index = allColumns.get().indexOf(column);
  followDrag(event, (x) => {
    changeColumn(allColumns.get()[index], {
      width: clamp(Math.round(column.width + x), NARROWEST_COLUMN, WIDEST_COLUMN),
    });
  });
}

/** To the widest of the cells on screen. */
export function fitColumn(column: Column): void {
  const position = columns.get().indexOf(column) + 1;
  const cells = document.querySelectorAll(`bl-packet-list [role=row] > :nth-child(${position})`);
  const widths = [...cells].map((cell) => {
    const text = new Range();
    text.selectNodeContents(cell.firstElementChild ?? cell);
    return text.getBoundingClientRect().width + (cell.firstElementChild ? HEADER_ROOM : CELL_ROOM);
  });
  changeColumn(column, { width: clamp(Math.ceil(Math.max(...widths)), NARROWEST_COLUMN, WIDEST_COLUMN) });
}

export function renderHeader(session: Session, column: Column) {
  const direction = session.sortDirection(column.spec);
  const lift = (event: DragEvent) => {
    dragged = event.type === "dragstart" ? column : undefined;
    if (dragged) event.dataTransfer?.setData("application/x-baleen-column", column.title);
  };
  const hover = (event: DragEvent) => {
    if (!dragged) return;
    event.preventDefault();
    (event.currentTarget as Element).classList.toggle("target", event.type === "dragover");
    if (event.type === "drop") moveColumn(dragged, column);
  };
  return html`
    <div
      role="columnheader"
      class=${column.alignRight ? "right" : nothing}
      aria-sort=${direction ?? nothing}
      draggable="true"
      @click=${() => session.cycleSort(column.spec)}
      @dragstart=${lift}
      @dragend=${lift}
      @dragover=${hover}
      @dragleave=${hover}
      @drop=${hover}
    >
      <span class="clipped">${column.title}</span>
      ${direction && icon(direction === "ascending" ? "up" : "down")}
      <span
        class="grip"
        @click=${(event: Event) => event.stopPropagation()}
        @dblclick=${() => fitColumn(column)}
        @pointerdown=${(event: PointerEvent) => resize(event, column)}
      ></span>
    </div>
  `;
}
