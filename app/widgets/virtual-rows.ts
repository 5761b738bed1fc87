import type { ReactiveController, ReactiveControllerHost } from "lit";
import { clamp } from "./format";

/** Browsers lay out nothing taller than 17 to 33 million pixels, and lose precision well before. */
const TALLEST_EXTENT = 8_000_000;

/**
 * Scroll geometry for any number of equally tall rows in the host's `.scroller`. Where the rows are too many for an
 * element's height, the scroll bar is scaled, while the wheel and `reveal` still move row by row.
 */
export class VirtualRows implements ReactiveController {
  /** The host sets this before it renders. */
  count = 0;
  width = 0;
  /** Hears when the user scrolls, and whether to the end. */
  onScroll?: (atEnd: boolean) => void;

  #scroller: HTMLElement | null = null;
  #height = 0;
  /** The row at the top edge, with a fraction. The scroll bar follows it, as it cannot tell all rows apart. */
  #position = 0;
  #scrollTop = 0;
  #rowToReveal: number | undefined;
  readonly #resizes = new ResizeObserver(() => this.#measure());

  constructor(
    private readonly host: ReactiveControllerHost & HTMLElement,
    readonly rowHeight: number,
    private readonly headerHeight = 0,
  ) {
    host.addController(this);
  }

  /** How many rows fit whole. */
  get pageSize(): number {
    return Math.max(1, Math.floor(this.#height / this.rowHeight));
  }

  get first(): number {
    return Math.round(Math.min(this.#position, this.#lastPosition));
  }

  get viewportHeight(): number {
    return this.headerHeight + this.#height;
  }

  /** The height in pixels that the scrolled content must have, header included. */
  get extent(): number {
    return this.viewportHeight + this.#scrollRange;
  }

  /** The rows to render, with `margin` more on each side, and how far down the content the first one lies. */
  window(margin: number): { start: number; end: number; top: number } {
    const position = Math.min(this.#position, this.#lastPosition);
    const start = Math.max(0, this.first - margin);
    const end = Math.min(this.count, this.first + this.pageSize + margin);
    return { start, end, top: Math.round(this.#scrollTopAt(position) - (position - start) * this.rowHeight) };
  }

  scrollTo(position: number): void {
    this.#position = Math.max(0, position);
    this.#rowToReveal = undefined;
    this.host.requestUpdate();
  }

  /** Brings a row into view: to the nearest edge if it is close, else to the middle. */
  reveal(row: number): void {
    const { first, pageSize } = this;
    if (this.#height === 0) this.#rowToReveal = row;
    else if (row < first - pageSize || row >= first + 2 * pageSize) this.scrollTo(row - Math.floor(pageSize / 2));
    else if (row < this.#position) this.scrollTo(row);
    else if (row >= first + pageSize) this.scrollTo(row - pageSize + 1);
  }

  /** Where a navigation key leads from a row; undefined for any other key. */
  rowAfterKey(key: string, row: number): number | undefined {
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -this.pageSize,
      PageDown: this.pageSize,
      Home: -Infinity,
      End: Infinity,
    };
    return key in steps && this.count > 0 ? clamp(row + steps[key], 0, this.count - 1) : undefined;
  }

  hostUpdated(): void {
    const scroller = this.host.querySelector<HTMLElement>(".scroller");
    if (scroller !== this.#scroller) this.#attach(scroller);
    this.#position = Math.min(this.#position, this.#lastPosition);
    const wanted = this.#scrollTopAt(this.#position);
    if (!scroller || Math.abs(wanted - this.#scrollTop) < 1) return;
    scroller.scrollTop = wanted;
    this.#scrollTop = scroller.scrollTop;
  }

  hostConnected(): void {
    if (this.#scroller) this.#resizes.observe(this.#scroller);
  }

  hostDisconnected(): void {
    this.#resizes.disconnect();
  }

  get #lastPosition(): number {
    return Math.max(0, this.count - this.pageSize);
  }

  get #scrollRange(): number {
    return Math.min(this.#lastPosition * this.rowHeight, TALLEST_EXTENT);
  }

  #scrollTopAt(position: number): number {
    return position === 0 ? 0 : (position / this.#lastPosition) * this.#scrollRange;
  }

  #attach(scroller: HTMLElement | null): void {
    this.#resizes.disconnect();
    this.#scroller = scroller;
    this.#scrollTop = 0;
    if (!scroller) return;
    this.#resizes.observe(scroller);
    scroller.addEventListener("scroll", () => this.#followScrollBar(scroller.scrollTop));
    scroller.addEventListener("wheel", (event) => this.#followWheel(event), { passive: false });
  }

  #measure(): void {
    if (!this.#scroller) return;
    this.#height = Math.max(0, this.#scroller.clientHeight - this.headerHeight);
    this.width = this.#scroller.clientWidth;
    if (this.#rowToReveal !== undefined) this.reveal(this.#rowToReveal);
    this.#rowToReveal = undefined;
    this.host.requestUpdate();
  }

  #followScrollBar(scrollTop: number): void {
    if (scrollTop === this.#scrollTop) return;
    this.#scrollTop = scrollTop;
    const atEnd = scrollTop >= this.#scrollRange - 1;
    this.onScroll?.(atEnd);
    this.scrollTo(atEnd ? this.#lastPosition : (scrollTop / this.#scrollRange) * this.#lastPosition);
  }

  #followWheel(event: WheelEvent): void {
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (this.#scrollRange < TALLEST_EXTENT || event.ctrlKey || sideways) return;
    event.preventDefault();
    const rowsPerUnit = [1 / this.rowHeight, 1, this.pageSize][event.deltaMode];
    this.scrollTo(this.#position + event.deltaY * rowsPerUnit);
    this.onScroll?.(this.#position >= this.#lastPosition);
  }
}
