import "./filter-bar.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { FilterCheck, FilterProblem } from "../../asm/host/filter";
import { filterHistory } from "../state/filter-history";
import { latestOnly } from "../state/latest";
import { icon, iconButton } from "../widgets/icon";
import { StagedView } from "./session-view";

const RECENT_AMONG_COMPLETIONS = 3;

/** Text to put in place of a span of the filter. */
interface Offer {
  text: string;
  detail: string;
  start: number;
  end: number;
}

function recentOffers(draft: string, filters: string[]): Offer[] {
  return filters.map((text) => ({ text, detail: "Recent", start: 0, end: draft.length }));
}

class FilterBar extends StagedView {
  readonly #checked = signal<(FilterCheck & { text: string; generation: number }) | undefined>(undefined);
  readonly #offers = signal<Offer[]>([]);
  /** None is active until an arrow key makes it so: Enter applies what was typed. */
  readonly #active = signal(-1);
  /** Enter was pressed on a filter that is not valid. */
  readonly #refused = signal(false);
  #completing = false;

  get #input(): HTMLInputElement {
    return this.querySelector("input") as HTMLInputElement;
  }

  override render() {
    const draft = this.session.filterDraft.get();
    const checked = this.#checked.get();
    if (checked?.text !== draft || checked.generation !== this.session.generation.get()) this.#check();
    const problem = checked?.error ?? checked?.warnings[0];
    const verdict = draft.trim() === "" || !checked ? "blank" : checked.error ? "error" : problem ? "warning" : "valid";
    const offers = this.#offers.get();
    const active = this.#active.get();
    // A name that is half typed is no mistake.
    const unfinished = verdict === "error" && offers.length > 0;
    const located = checked?.text === draft && !unfinished ? problem : undefined;
    return html`
      <div class="box ${unfinished ? "blank" : verdict}">
        ${icon("filter")}
        <div class="entry">
          <div class="underlay" aria-hidden="true">${located && html`${draft.slice(0, located.start)}<u>${draft.slice(located.start, located.end) || " "}</u>${draft.slice(located.end)}`}</div>
          <input
            role="combobox"
            aria-label="Display filter"
            aria-autocomplete="list"
            aria-controls="filter-offers"
            aria-expanded=${offers.length > 0}
            aria-activedescendant=${active >= 0 ? `filter-offer-${active}` : nothing}
            aria-invalid=${verdict === "error"}
            aria-describedby=${located ? "filter-problem" : nothing}
            placeholder="Display filter, such as tcp.port == 443"
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
            .value=${live(draft)}
            @input=${this.#type}
            @keydown=${this.#press}
            @click=${this.#closeOffers}
            @blur=${this.#closeOffers}
            @scroll=${this.#alignUnderlay}
          />
        </div>
        <div class="buttons" @mousedown=${(event: Event) => event.preventDefault()}>
          ${draft || this.session.filter.get() ? iconButton("close", "Clear", () => this.#apply("")) : nothing}
          ${iconButton("history", "Recent filters", () => (offers.length > 0 ? this.#closeOffers() : this.#offerHistory()))}
          ${iconButton("apply", "Apply", () => this.#apply(draft))}
        </div>
      </div>
      <div
        id="filter-offers"
        class="popup"
        role="listbox"
        aria-label="Suggestions"
        tabindex="-1"
        ?hidden=${offers.length === 0}
        @mousedown=${(event: Event) => event.preventDefault()}
      >
        ${offers.map((offer, index) => this.#renderOffer(offer, index, index === active))}
      </div>
      ${located && offers.length === 0 ? this.#renderProblem(located, verdict) : nothing}
    `;
  }

  override updated(): void {
    this.#alignUnderlay();
    this.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: "nearest" });
  }

  #renderOffer(offer: Offer, index: number, active: boolean) {
    return html`
      <div id="filter-offer-${index}" role="option" aria-selected=${active} @click=${() => this.#accept(offer)}>
        <code class="clipped">${offer.text}</code> <span class="clipped muted">${offer.detail}</span>
      </div>
    `;
  }

  #renderProblem({ message, suggestion, start, end }: FilterProblem, verdict: string) {
    const mend = (text: string) => this.#accept({ text, detail: "", start, end });
    return html`
      <div id="filter-problem" class="popup problem ${verdict}" role=${this.#refused.get() ? "alert" : nothing}>
        <span>${message}</span>
        ${suggestion ? html`<button @click=${() => mend(suggestion)}>Use <code>${suggestion}</code></button>` : nothing}
      </div>
    `;
  }

  readonly #check = latestOnly(async () => {
    const text = this.session.filterDraft.get();
    const generation = this.session.generation.get();
    if (text === this.#checked.get()?.text && generation === this.#checked.get()?.generation) return;
    const engine = await this.session.engine.catch(() => undefined);
    if (engine) this.#checked.set({ ...(await engine.checkFilter(text)), text, generation });
  });

  readonly #complete = latestOnly(async () => {
    const { value, selectionStart } = this.#input;
    const { start, end, items } = await (await this.session.engine).completeFilter(value, selectionStart ?? 0);
    if (!this.#completing || value !== this.#input.value) return;
    const recent = filterHistory.get().filter((filter) => value !== "" && filter !== value && filter.startsWith(value));
    const completions = items.map(({ text, detail }) => ({ text, detail, start, end }));
    const nothingToAdd = completions.length === 1 && completions[0].text === value.slice(start, end);
    this.#offer([
      ...(nothingToAdd ? [] : completions.slice(0, 1)),
      ...recentOffers(value, recent.slice(0, RECENT_AMONG_COMPLETIONS)),
      ...completions.slice(1),
    ]);
  });

  #offer(offers: Offer[]): void {
    this.#offers.set(offers);
    this.#active.set(-1);
  }

  #closeOffers(): void {
    this.#completing = false;
    this.#offer([]);
  }

  #offerHistory(): void {
    this.#input.focus();
    this.#offer(recentOffers(this.#input.value, filterHistory.get()));
  }

  #type(): void {
    this.session.filterDraft.set(this.#input.value);
    this.#refused.set(false);
    this.#active.set(-1);
    this.#completing = true;
    this.#complete();
  }

  #accept({ text, start, end }: Offer): void {
    const input = this.#input;
    input.focus();
    input.setRangeText(text, start, end, "end");
    this.session.filterDraft.set(input.value);
    this.#refused.set(false);
    this.#closeOffers();
  }

  async #apply(text: string): Promise<void> {
    this.#closeOffers();
    this.#refused.set(false);
    if (!(await this.session.applyFilter(text))) {
      this.#refused.set(true);
      this.#input.focus();
    }
  }

  #press(event: KeyboardEvent): void {
    if (event.isComposing || event.ctrlKey || event.metaKey) return;
    const offers = this.#offers.get();
    const active = this.#active.get();
    const open = offers.length > 0;
    if (event.key === "Enter" && active < 0) this.#apply(this.#input.value);
    else if (event.key === "Enter" || (event.key === "Tab" && open && !event.shiftKey)) {
      this.#accept(offers[Math.max(active, 0)]);
    } else if (event.key === "ArrowDown" && !open) this.#offerHistory();
    else if (event.key === "ArrowDown") this.#active.set((active + 1) % offers.length);
    else if (event.key === "ArrowUp" && open) this.#active.set(active <= 0 ? offers.length - 1 : active - 1);
    else if (event.key === "Escape" && open) this.#closeOffers();
    else if (event.key === "Escape") this.session.filterDraft.set(this.session.filter.get());
    else {
      if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) this.#closeOffers();
      return;
    }
    event.preventDefault();
  }

  #alignUnderlay(): void {
    const underlay = this.querySelector(".underlay");
    if (underlay?.childElementCount) underlay.scrollLeft = this.#input.scrollLeft;
  }
}

customElements.define("bl-filter-bar", FilterBar);
