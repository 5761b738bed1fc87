import { SignalWatcher } from "@lit-labs/signals";
import { LitElement } from "lit";

/**
 * The base of every element: it renders again when a signal that it read changes. There is no shadow DOM, so that
 * ARIA references and one style sheet reach everywhere. Bind styles as `.style=${…}`: the Content-Security-Policy
 * refuses the attribute.
 */
export class View extends SignalWatcher(LitElement) {
  #connection = new AbortController();

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** Aborts when the element leaves the page: for listeners on other objects. */
  protected get whileConnected(): AbortSignal {
    return this.#connection.signal;
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#connection.abort();
    this.#connection = new AbortController();
  }
}
