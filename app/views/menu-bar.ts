import { signal } from "@lit-labs/signals";
import { html } from "lit";
import { allCommands, MENU_BAR, menuAt } from "../state/commands";
import { View } from "../widgets/element";
import { closeMenu, showMenu } from "../widgets/menu";

class MenuBar extends View {
  readonly #open = signal<string | undefined>(undefined);

  override connectedCallback(): void {
    super.connectedCallback();
    Object.assign(this, { role: "menubar", ariaLabel: "Menus" });
  }

  get #names(): string[] {
    const places = new Set(allCommands().flatMap(({ places }) => Object.keys(places)));
    const filled = [...places].map((place) => place.split("/")[0]);
    return MENU_BAR.filter((name) => filled.includes(name));
  }

  override render() {
    const open = this.#open.get();
    return this.#names.map(
      (name, index) => html`
        <button
          class="quiet"
          role="menuitem"
          aria-haspopup="menu"
          aria-expanded=${name === open}
          tabindex=${index === 0 ? 0 : -1}
          @mousedown=${(event: Event) => event.preventDefault()}
          @click=${() => (name === open ? closeMenu() : this.#show(index))}
          @pointerenter=${() => open && name !== open && this.#show(index)}
          @keydown=${(event: KeyboardEvent) => this.#press(event, index)}
        >${name}</button>
      `,
    );
  }

  #button(index: number): HTMLElement {
    return [...this.querySelectorAll("button")].at(index % this.#names.length) as HTMLElement;
  }

  #show(index: number): void {
    const name = this.#names.at(index % this.#names.length) as string;
    const { left, bottom } = this.#button(index).getBoundingClientRect();
    showMenu(menuAt(name), {
      label: name,
      x: left,
      y: bottom + 2,
      owner: this,
      onSideways: (step) => this.#show(this.#names.indexOf(name) + step),
      onClose: () => this.#open.set(undefined),
    });
    this.#open.set(name);
  }

  #press(event: KeyboardEvent, index: number): void {
    if (event.key === "ArrowDown") this.#show(index);
    else if (event.key === "ArrowLeft") this.#button(index - 1).focus();
    else if (event.key === "ArrowRight") this.#button(index + 1).focus();
    else return;
    event.preventDefault();
  }
}

customElements.define("bl-menu-bar", MenuBar);
