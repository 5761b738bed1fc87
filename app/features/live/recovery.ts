// The start page's offer of captures that were never saved.
import "./recovery.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { choose } from "../../widgets/choose";
import { View } from "../../widgets/element";
import { formatSize } from "../../widgets/format";
import { findKept, type KeptCapture, release } from "./kept";
import { recoverCapture, sourceName } from "./live-capture";

class Recovery extends View {
  readonly #offers = signal<(KeptCapture & { size: number })[]>([]);

  override connectedCallback(): void {
    super.connectedCallback();
    findKept((capture, size) => this.#offers.set([...this.#offers.get(), { ...capture, size }]), this.whileConnected);
  }

  override render() {
    const offers = this.#offers.get().toSorted((one, other) => other.startedAt - one.startedAt);
    if (offers.length === 0) return nothing;
    return html`
      <section class="recovery" aria-label="Unsaved captures">
        <h2>Unsaved captures</h2>
        ${offers.map(
          (offer) => html`
            <div>
              <span class="clipped"><strong>${sourceName(offer.settings)}</strong> · ${new Date(offer.startedAt).toLocaleString()} · ${formatSize(offer.size)}</span>
              <button class="primary" @click=${() => recoverCapture(offer)}>Reopen</button>
              <button @click=${() => this.#discard(offer.id)}>Discard…</button>
            </div>
          `,
        )}
      </section>
    `;
  }

  async #discard(id: string): Promise<void> {
    if (!(await choose("Unsaved packets", "These packets were never saved, and cannot be brought back.", ["Discard"])))
      return;
    await release(id);
    this.#offers.set(this.#offers.get().filter((offer) => offer.id !== id));
  }
}

customElements.define("bl-recovery", Recovery);
