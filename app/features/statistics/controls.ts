// What the views' tool bars have in common.
import "./statistics.css";
import type { Signal } from "@lit-labs/signals";
import { html } from "lit";
import { reportError } from "../../state/notices";
import type { Session } from "../../state/session";
import { type MenuItem, showMenu } from "../../widgets/menu";
import { type Job, saveResult } from "./job";

export const enteredIn = ({ target }: Event): string => (target as HTMLInputElement).value;

export function checkbox(label: string, state: Signal.State<boolean>) {
  const change = ({ target }: Event) => state.set((target as HTMLInputElement).checked);
  return html`<label><input type="checkbox" .checked=${state.get()} @change=${change} /> ${label}</label>`;
}

export const limitBox = (state: Signal.State<boolean>) => checkbox("Limit to display filter", state);

export function choice<Value>(
  label: string,
  options: [Value, string][],
  current: Value,
  choose: (value: Value) => void,
) {
  const change = ({ target }: Event) => choose(options[(target as HTMLSelectElement).selectedIndex][0]);
  return html`
    <select aria-label=${label} title=${label} @change=${change}>
      ${options.map(([value, text]) => html`<option .selected=${value === current}>${text}</option>`)}
    </select>
  `;
}

export function exportButton(session: Session, name: string, job: Job<unknown>, more: MenuItem[] = []) {
  const item = (format: "csv" | "json"): MenuItem => ({
    title: format.toUpperCase(),
    run: () =>
      job.running
        ?.then(async (running) => saveResult(session, name, format, await running.file(format)))
        .catch(reportError),
  });
  const open = ({ currentTarget }: Event) => {
    const { left, bottom } = (currentTarget as HTMLElement).getBoundingClientRect();
    showMenu([item("csv"), item("json"), ...more], { label: "Export", x: left, y: bottom + 2 });
  };
  return html`<button aria-haspopup="menu" ?disabled=${job.isBusy} @click=${open}>Export</button>`;
}
