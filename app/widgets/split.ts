import "./split.css";
import { html, nothing, type TemplateResult } from "lit";
import { followDrag } from "./drag";
import { clamp } from "./format";

const SMALLEST_SHARE = 10;
const LARGEST_SHARE = 90;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 };

export interface SplitOptions {
  label: string;
  direction: "row" | "column";
  /** The first pane's share, in percent. */
  share: { get(): number; set(share: number): void };
}

/** Two panes with a divider that pointer and arrow keys move. Without a second pane, the first has all the room. */
export function split({ label, direction, share }: SplitOptions, first: unknown, second?: unknown): TemplateResult {
  const resize = (percent: number) => share.set(clamp(percent, SMALLEST_SHARE, LARGEST_SHARE));
  const drag = (event: PointerEvent) => {
    const { clientWidth, clientHeight } = (event.currentTarget as HTMLElement).parentElement as HTMLElement;
    const before = share.get();
    followDrag(event, (x, y) => resize(before + 100 * (direction === "row" ? x / clientWidth : y / clientHeight)));
  };
  const press = (event: KeyboardEvent) => event.key in KEY_STEPS && resize(share.get() + KEY_STEPS[event.key]);
  const rest = html`
    <div
      class="divider"
      role="separator"
      tabindex="0"
      aria-label=${label}
      aria-orientation=${direction === "row" ? "vertical" : "horizontal"}
      aria-valuenow=${Math.round(share.get())}
      aria-valuemin=${SMALLEST_SHARE}
      aria-valuemax=${LARGEST_SHARE}
      @pointerdown=${drag}
      @keydown=${press}
    ></div>
    <div class="pane" .style=${`flex-grow: ${100 - share.get()}`}>${second}</div>
  `;
  return html`
    <div class="split ${direction}">
      <div class="pane" .style=${`flex-grow: ${share.get()}`}>${first}</div>
      ${second === undefined ? nothing : rest}
    </div>
  `;
}
