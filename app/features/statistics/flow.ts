// The list's packets as arrows between lanes, one lane for each address.
import "./statistics.css";
import "./flow.css";
import { html, nothing } from "lit";
import { TimeFormat } from "../../../asm/abi/fields";
import type { Row, RowLayout } from "../../../asm/host/types";
import { RowWindow } from "../../state/row-window";
import { SessionView } from "../../views/session-view";
import { VirtualRows } from "../../widgets/virtual-rows";

const ROW_HEIGHT = 34;
const HEADER_HEIGHT = 25;
const TIME_WIDTH = 84;
const NARROWEST_LANE = 130;
const LAYOUT: RowLayout = {
  columns: [
    ...(["time", "source", "destination", "protocol", "info"] as const).map((builtIn) => ({ builtIn })),
    ...["tcp.srcport", "tcp.dstport", "udp.srcport", "udp.dstport"].map((field) => ({ field })),
  ],
  timeFormat: TimeFormat.Relative,
  colouringRules: [],
};

class FlowDiagram extends SessionView {
  readonly #scroll = new VirtualRows(this, ROW_HEIGHT, HEADER_HEIGHT);
  readonly #rows = new RowWindow(() => this.session.engine);
  #lanes: string[] = [];
  #order = "";
  #revealed: unknown;

  override render() {
    const { session } = this;
    const scroll = this.#scroll;
    const count = session.displayed.get();
    scroll.count = count;
    const revealed = session.selection.revealed.get();
    if (revealed !== this.#revealed) scroll.reveal(revealed.row);
    this.#revealed = revealed;
    const order = [
      session.generation.get(),
      session.status.get().arrangement,
      session.query.get(),
      session.loading.get(),
    ].join();
    if (order !== this.#order) queueMicrotask(() => this.#rows.invalidate());
    this.#order = order;

    const { first, rows } = this.#rows.read(scroll.first, Math.min(scroll.pageSize + 1, count - scroll.first), LAYOUT);
    const lanes = this.#lanesFor(rows);
    const selected = session.selection.row.get();
    const style = [
      `--tracks: ${TIME_WIDTH}px 1fr`,
      `--lanes: ${lanes.length}`,
      `--row-height: ${ROW_HEIGHT}px`,
      `--header-height: ${HEADER_HEIGHT}px`,
      `min-width: ${TIME_WIDTH + lanes.length * NARROWEST_LANE}px`,
      `height: ${scroll.extent}px`,
    ];
    return html`
      <div class="scroller" role="grid" tabindex="0" aria-label="Flow" aria-rowcount=${count + 1} @keydown=${this.#press}>
        <div role="presentation" .style=${style.join(";")}>
          <div class="sheet" role="rowgroup" .style=${`height: ${scroll.viewportHeight}px`}>
            <div class="head" role="row" aria-rowindex="1">
              <div role="columnheader" class="right">Time</div>
              <div role="columnheader" class="lanes">${lanes.map((lane) => html`<span class="clipped" title=${lane}>${lane}</span>`)}</div>
            </div>
            ${rows.map((row, index) => this.#renderArrow(row, first + index, selected))}
          </div>
        </div>
      </div>
      ${count === 0 ? html`<p class="placeholder">The list shows no packets.</p>` : nothing}
    `;
  }

  /** Lanes keep their places while there is room. Then those that no row on screen uses give way. */
  #lanesFor(rows: Row[]): string[] {
    const used = new Set(rows.flatMap(({ cells }) => cells.slice(1, 3)));
    const all = [...new Set([...this.#lanes, ...used])];
    const fits = TIME_WIDTH + all.length * NARROWEST_LANE <= this.#scroll.width;
    this.#lanes = fits ? all : all.filter((lane) => used.has(lane));
    return this.#lanes;
  }

  #renderArrow({ cells }: Row, position: number, selected: number) {
    const [time, source, destination, protocol, info, ...ports] = cells;
    const [from, to] = [source, destination].map((address) => this.#lanes.indexOf(address));
    const [sourcePort, destinationPort] = ports[0] ? ports : ports.slice(2);
    const [left, right] = from <= to ? [sourcePort, destinationPort] : [destinationPort, sourcePort];
    const label = info.replace(`${sourcePort} → ${destinationPort} `, "");
    return html`
      <div
        role="row"
        class=${position === selected ? "selected" : nothing}
        aria-rowindex=${position + 2}
        aria-selected=${position === selected}
        @mousedown=${() => this.session.selection.selectRow(position)}
      >
        <div role="gridcell" class="clipped right">${time.replace(/(\.\d{6})\d+/, "$1")}</div>
        <div role="gridcell" class="lanes" title="${source} → ${destination}: ${protocol} ${info}">
          <div class="arrow ${from > to ? "back" : ""}" data-left=${left} data-right=${right} .style=${`--from: ${Math.min(from, to)}; --span: ${Math.abs(from - to) || 0.3}`}>
            <span class="clipped"><b>${protocol}</b> ${label}</span>
          </div>
        </div>
      </div>
    `;
  }

  #press(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const row = this.#scroll.rowAfterKey(event.key, this.session.selection.row.get());
    if (row === undefined) return;
    event.preventDefault();
    this.session.selection.selectRow(row);
  }
}

customElements.define("bl-flow-diagram", FlowDiagram);
