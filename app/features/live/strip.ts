// The strip above the packet list: what is being captured, by what, and with what losses.
import "./strip.css";
import { html, nothing } from "lit";
import { counted, formatCount, formatSize } from "../../widgets/format";
import { BACKEND_NOTES } from "./backends";
import { currentCapture, type LiveCapture, sourceName } from "./live-capture";

function stateOf({ session, progress, stopping, opened }: LiveCapture): string {
  if (!session.live.get()) return opened.backend ? "Stopped" : "Recovered";
  if (progress.get()?.reconnecting) return "Reconnecting to the helper…";
  return stopping.get() ? "Stopping…" : `Capturing on ${sourceName(opened.kept.settings)}`;
}

function renderCounts({ session, progress, opened: { backend } }: LiveCapture) {
  const counts = progress.get()?.counts;
  if (!counts || !backend) return nothing;
  const { packets, bytes, droppedByKernel, droppedByHelper } = counts;
  const later = session.live.get() && (backend === "dumpcap" || backend === "tcpdump");
  const drops =
    droppedByKernel === undefined ? (later ? "unknown until stopped" : "unknown") : formatCount(droppedByKernel);
  return html`
    <span>${counted(packets, "packet")}</span>
    <span>${formatSize(bytes)}</span>
    <span class=${droppedByKernel ? "lost" : ""}>Dropped: ${drops}</span>
    ${droppedByHelper > 0 ? html`<span class="lost">${formatCount(droppedByHelper)} dropped while the page was behind</span>` : nothing}
  `;
}

export function renderStrip() {
  const capture = currentCapture();
  if (!capture) return nothing;
  const { session, opened } = capture;
  const live = session.live.get();
  const { filter } = opened.kept.settings;
  const note = opened.backend ? `${opened.backend}: ${BACKEND_NOTES[opened.backend]}` : "";
  const follow = ({ target }: Event) => session.following.set((target as HTMLInputElement).checked);
  return html`
    <section class="live-strip ${live ? "running" : ""}" aria-label="Live capture">
      <strong role="status">${stateOf(capture)}</strong>
      ${filter ? html`<code class="clipped" title=${filter}>${filter}</code>` : nothing}
      ${renderCounts(capture)}
      ${opened.durable ? nothing : html`<span class="lost">In memory only: storage is denied</span>`}
      <span class="clipped muted note" title=${note}>${note}</span>
      ${
        live
          ? html`
            <label><input type="checkbox" .checked=${session.following.get()} @change=${follow} /> Auto-scroll</label>
            <button @click=${() => capture.stop()}>Stop</button>
          `
          : html`
            ${capture.unsaved.get() ? html`<span>Not saved</span>` : nothing}
            <button @click=${() => capture.save("pcapng")}>Save</button>
          `
      }
    </section>
  `;
}
