import "./tabs.css";
import { html, type TemplateResult } from "lit";

const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

export function tabs(label: string, titles: string[], current: number, choose: (tab: number) => void): TemplateResult {
  const press = (event: KeyboardEvent) => {
    if (!(event.key in KEY_STEPS)) return;
    const next = (current + KEY_STEPS[event.key] + titles.length) % titles.length;
    choose(next);
    (event.currentTarget as HTMLElement).querySelectorAll("button")[next].focus();
  };
  const tab = (title: string, index: number) =>
    html`<button role="tab" aria-selected=${index === current} tabindex=${index === current ? 0 : -1} @click=${() => choose(index)}>${title}</button>`;
  return html`<div class="tabs" role="tablist" aria-label=${label} @keydown=${press}>${titles.map(tab)}</div>`;
}
