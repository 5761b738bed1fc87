import "./status-bar.css";
import { html, nothing } from "lit";
import { slots } from "../state/slots";
import { counted, formatCount, formatSize } from "../widgets/format";
import { StagedView } from "./session-view";

function renderProgress(label: string, fraction: number | undefined, cancel: () => unknown) {
  return html`
    <span class="task">
      ${label}…
      <progress aria-label=${label} value=${fraction ?? nothing}></progress>
      <button @click=${cancel} aria-label="Cancel ${label.toLowerCase()}">Cancel</button>
    </span>
  `;
}

class StatusBar extends StagedView {
  override render() {
    const { session } = this;
    const { frames, displayed } = session.status.get();
    const share = frames > 0 ? ` (${((100 * displayed) / frames).toFixed(1)}%)` : "";
    return html`
      <span class="clipped field">${this.#describeField()}</span>
      ${this.#renderTask()}
      ${slots.status.render()}
      ${this.#renderFile()}
      <span>Packets: ${formatCount(frames)}</span>
      <span aria-live=${session.loading.get() || session.query.get() ? "off" : "polite"}>Displayed: ${formatCount(displayed)}${share}</span>
    `;
  }

  #describeField() {
    const node = this.session.details.selected.get()?.node;
    if (!node) return nothing;
    const place = node.length > 0 ? `${counted(node.length, "byte")} at offset ${node.offset}` : "";
    return html`<code>${node.name}</code>${node.name && place ? " · " : ""}${place}`;
  }

  #renderTask() {
    const { session } = this;
    const { loadFraction, queryFraction } = session.status.get();
    const query = session.query.get();
    const task = session.tasks.running.get().at(-1);
    if (task) return renderProgress(task.label, task.fraction.get(), task.cancel);
    if (session.loading.get() && !session.live.get())
      return renderProgress("Loading", loadFraction, () => session.stopLoading());
    if (query === "filter") return renderProgress("Filtering", queryFraction, () => session.cancelFilter());
    if (query === "sort") return renderProgress("Sorting", queryFraction, () => session.sortBy(undefined));
    return nothing;
  }

  #renderFile() {
    const result = this.session.result.get();
    if (!result) return nothing;
    const partial = result.stopped || result.problem;
    return html`
      ${partial ? html`<span class="partial" title=${result.problem ?? "Loading was cancelled"}>Partly loaded</span>` : nothing}
      <span>${result.format} · ${formatSize(result.bytes)}</span>
    `;
  }
}

customElements.define("bl-status-bar", StatusBar);
