import "./packet-list.css";
import { html, nothing } from "lit";
import type { Row } from "../../asm/host/types";
import { type Column, colouringRules, columns, rowLayout } from "../state/list-layout";
import { followDrag } from "../widgets/drag";
import { clamp, formatCount } from "../widgets/format";
import { icon } from "../widgets/icon";
import { VirtualRows } from "../widgets/virtual-rows";
import { SessionView } from "./session-view";

const ROW_HEIGHT = 20;
const HEADER_HEIGHT = 25;
const NARROWEST_COLUMN = 32;
const WIDEST_COLUMN = 2000;

class PacketListView extends SessionView {
  readonly #rows = new VirtualRows(this, ROW_HEIGHT, HEADER_HEIGHT);
  #revealed: unknown;

  override render() {
    const { session } = this;
    const count = session.displayed.get();
    const scroll = this.#rows;
    scroll.count = count;
    const revealed = session.selection.revealed.get();
    if (revealed !== this.#revealed) scroll.reveal(revealed.row);
    this.#revealed = revealed;
    scroll.onScroll = (atEnd) => session.following.set(atEnd && session.live.get());
    if (session.following.get()) scroll.scrollTo(count);

    const shown = session.rows.read(scroll.first, Math.min(scroll.pageSize + 1, count - scroll.first), rowLayout.get());
    const loading = session.loading.get() && !session.live.get();
    const busy = loading || session.query.get() !== undefined || shown.stale;
    const selected = session.selection.row.get();
    const selectedIsShown = selected >= shown.first && selected < shown.first + shown.rows.length;
    const widths = columns.get().map(({ width }) => width);
    const tracks = widths.map((width, index) => (index < widths.length - 1 ? `${width}px` : `minmax(${width}px, 1fr)`));
    const style = [
      `--tracks: ${tracks.join(" ")}`,
      `--row-height: ${ROW_HEIGHT}px`,
      `--header-height: ${HEADER_HEIGHT}px`,
      `min-width: ${widths.reduce((sum, width) => sum + width, 0)}px`,
      `height: ${scroll.extent}px`,
    ];
    return html`
      <div
        class="scroller"
        role="grid"
        tabindex="0"
        aria-label="Packets"
        aria-rowcount=${count + 1}
        aria-busy=${busy}
        aria-activedescendant=${selectedIsShown ? `packet-row-${selected}` : nothing}
        @keydown=${this.#press}
        @contextmenu=${(event: MouseEvent) => this.showContextMenu(event, "row", "Packet")}
      >
        <div role="presentation" .style=${style.join(";")}>
          <div class="sheet" role="rowgroup" .style=${`height: ${scroll.viewportHeight}px`}>
            <div class="head" role="row" aria-rowindex="1">${columns.get().map((column) => this.#renderHeader(column))}</div>
            ${shown.rows.map((row, index) => this.#renderRow(row, shown.first + index, selected))}
          </div>
        </div>
      </div>
      ${count === 0 && !busy ? this.#renderEmpty() : nothing}
    `;
  }

  override firstUpdated(): void {
    // Focusing at once would force the whole workbench's first layout into the task that built it.
    requestAnimationFrame(() => {
      if (document.activeElement === document.body) this.querySelector<HTMLElement>(".scroller")?.focus();
    });
  }

  #renderHeader(column: Column) {
    const direction = this.session.sortDirection(column.spec);
    return html`
      <div role="columnheader" class=${column.alignRight ? "right" : nothing} aria-sort=${direction ?? nothing} @click=${() => this.session.cycleSort(column.spec)}>
        <span class="clipped">${column.title}</span>
        ${direction && icon(direction === "ascending" ? "up" : "down")}
        <span
          class="grip"
          @click=${(event: Event) => event.stopPropagation()}
          @pointerdown=${(event: PointerEvent) => this.#resize(event, column)}
        ></span>
      </div>
    `;
  }

  #renderRow(row: Row, position: number, selected: number) {
    const rule = colouringRules.get()[row.colouringRule];
    const all = columns.get();
    return html`
      <div
        id="packet-row-${position}"
        role="row"
        class=${position === selected ? "selected" : rule ? "coloured" : nothing}
        aria-rowindex=${position + 2}
        aria-selected=${position === selected}
        .style=${rule ? `--background: ${rule.background}; --foreground: ${rule.foreground}` : ""}
        @mousedown=${() => this.session.selection.selectRow(position)}
      >
        ${row.cells.map((cell, index) => html`<div role="gridcell" class=${all[index]?.alignRight ? "clipped right" : "clipped"}>${cell}</div>`)}
      </div>
    `;
  }

  #renderEmpty() {
    const { frames } = this.session.status.get();
    if (frames === 0 && this.session.live.get()) return html`<p class="placeholder">Waiting for packets…</p>`;
    if (frames === 0) return html`<p class="placeholder">This capture holds no packets. Drop another here.</p>`;
    return html`
      <p class="placeholder">
        No packet of ${formatCount(frames)} matches this filter.
        <button @click=${() => this.session.applyFilter("")}>Show all</button>
      </p>
    `;
  }

  #resize(event: PointerEvent, column: Column): void {
    const before = columns.get();
    followDrag(event, (x) => {
      const width = clamp(Math.round(column.width + x), NARROWEST_COLUMN, WIDEST_COLUMN);
      columns.set(before.map((other) => (other === column ? { ...column, width } : other)));
    });
  }

  #press(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const row = this.#rows.rowAfterKey(event.key, this.session.selection.row.get());
    if (row === undefined) return;
    event.preventDefault();
    this.session.selection.selectRow(row);
  }
}

customElements.define("bl-packet-list", PacketListView);
