import "./menu.css";
import { html, nothing, render } from "lit";
import { clamp } from "./format";
import { icon } from "./icon";

export interface MenuItem {
  title: string;
  shortcut?: string;
  disabled?: boolean;
  checked?: boolean;
  /** A line is drawn above it. */
  separated?: boolean;
  run?(): void;
  children?: MenuItem[];
}

export interface MenuOptions {
  label: string;
  x: number;
  y: number;
  /** Presses here do not dismiss the menu: its owner deals with them. */
  owner?: HTMLElement;
  /** Left or right was pressed with no submenu to leave or enter. */
  onSideways?(step: number): void;
  onClose?(): void;
}

let closeOpenMenu: (() => void) | undefined;

export function closeMenu(): void {
  closeOpenMenu?.();
}

/** Opens a menu at a point, in place of any other. Focus returns to where it was before an item runs. */
export function showMenu(items: MenuItem[], options: MenuOptions): void {
  closeMenu();
  const focused = document.activeElement as HTMLElement | null;
  const open = new AbortController();
  const menu = new Menu(items, options);
  closeOpenMenu = () => {
    closeOpenMenu = undefined;
    open.abort();
    menu.remove();
    focused?.focus({ preventScroll: true });
    options.onClose?.();
  };
  const dismiss = ({ target }: Event) => {
    if (target instanceof Element && (target.closest(".menu") || options.owner?.contains(target))) return;
    closeMenu();
  };
  addEventListener("pointerdown", dismiss, { signal: open.signal, capture: true });
  for (const type of ["blur", "resize"]) addEventListener(type, closeMenu, { signal: open.signal });
}

class Menu {
  readonly #element = document.createElement("div");
  #submenu: Menu | undefined;

  constructor(
    private readonly items: MenuItem[],
    private readonly options: MenuOptions,
    private readonly parentItem?: HTMLElement,
  ) {
    const element = this.#element;
    Object.assign(element, { className: "menu", role: "menu", ariaLabel: options.label, popover: "manual" });
    element.addEventListener("keydown", (event) => this.#press(event));
    element.addEventListener("contextmenu", (event) => event.preventDefault());
    render(
      items.map((item, index) => this.#renderItem(item, index)),
      element,
    );
    // A modal dialog makes all that is outside it inert.
    (document.querySelector("dialog:modal") ?? document.body).append(element);
    element.showPopover();
    const { offsetWidth, offsetHeight } = element;
    const flipped = parentItem && options.x + offsetWidth > innerWidth;
    const x = flipped ? parentItem.getBoundingClientRect().left - offsetWidth : options.x;
    element.style.left = `${clamp(x, 0, innerWidth - offsetWidth)}px`;
    element.style.top = `${clamp(options.y, 0, innerHeight - offsetHeight)}px`;
    if (!parentItem) this.#focus(0);
  }

  remove(): void {
    this.#submenu?.remove();
    this.#element.remove();
    this.parentItem?.setAttribute("aria-expanded", "false");
  }

  #renderItem(item: MenuItem, index: number) {
    return html`
      ${item.separated && index > 0 ? html`<hr />` : nothing}
      <div
        role=${item.checked === undefined ? "menuitem" : "menuitemcheckbox"}
        tabindex="-1"
        aria-checked=${item.checked ?? nothing}
        aria-disabled=${item.disabled || nothing}
        aria-haspopup=${item.children ? "menu" : nothing}
        @pointerenter=${() => this.#enter(index)}
        @click=${() => this.#activate(index)}
      >
        <span class="tick">${item.checked ? icon("check") : nothing}</span>
        <span class="clipped">${item.title}</span>
        ${item.children ? icon("right") : html`<kbd aria-hidden="true">${item.shortcut}</kbd>`}
      </div>
    `;
  }

  get #itemElements(): HTMLElement[] {
    return [...this.#element.querySelectorAll<HTMLElement>("[tabindex]")];
  }

  #focus(index: number): void {
    this.#submenu?.remove();
    this.#submenu = undefined;
    this.#itemElements.at(index % this.items.length)?.focus();
  }

  #enter(index: number): void {
    this.#focus(index);
    const { children, disabled, title } = this.items[index];
    if (!children || disabled) return;
    const element = this.#itemElements[index];
    const { right, top } = element.getBoundingClientRect();
    this.#submenu = new Menu(children, { ...this.options, label: title, x: right, y: top - 4 }, element);
    element.setAttribute("aria-expanded", "true");
  }

  #activate(index: number): void {
    const item = this.items[index];
    if (item.disabled) return;
    if (item.children) {
      this.#enter(index);
      if (this.#submenu) this.#submenu.#focus(0);
    } else {
      closeMenu();
      item.run?.();
    }
  }

  #press(event: KeyboardEvent): void {
    const { key } = event;
    const index = this.#itemElements.indexOf(event.target as HTMLElement);
    event.preventDefault();
    event.stopPropagation();
    if (key === "ArrowDown") this.#focus(index + 1);
    else if (key === "ArrowUp") this.#focus(index - 1);
    else if (key === "Home") this.#focus(0);
    else if (key === "End") this.#focus(-1);
    else if (key === "Enter" || key === " " || (key === "ArrowRight" && this.items[index].children)) {
      this.#activate(index);
    } else if (this.parentItem && (key === "ArrowLeft" || key === "Escape")) {
      this.parentItem.focus();
      this.remove();
    } else if (key === "ArrowLeft" || key === "ArrowRight") this.options.onSideways?.(key === "ArrowLeft" ? -1 : 1);
    else if (key === "Escape" || key === "Tab") closeMenu();
    else if (key.length === 1) this.#focusByLetter(key.toLowerCase(), index);
  }

  #focusByLetter(letter: string, current: number): void {
    const matches = this.items.flatMap(({ title }, index) => (title.toLowerCase().startsWith(letter) ? [index] : []));
    this.#focus(matches.find((index) => index > current) ?? matches[0] ?? current);
  }
}
