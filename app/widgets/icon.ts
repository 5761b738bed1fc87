import { html, type TemplateResult } from "lit";

/** Strokes on a 16 by 16 grid. */
const PATHS = {
  open: "M2 12.5v-9h4l1.5 2H13V7M2 12.5 4 7h10.5l-2 5.5z",
  close: "m4 4 8 8m0-8-8 8",
  check: "m3.5 8.5 3 3 6-7",
  right: "m6 4 4 4-4 4",
  down: "m4 6 4 4 4-4",
  up: "m4 10 4-4 4 4",
  first: "M3.5 2.5h9M8 13.5v-8M4.5 9 8 5.5 11.5 9",
  last: "M3.5 13.5h9M8 2.5v8M4.5 7 8 10.5 11.5 7",
  apply: "M3 8h10M9 4l4 4-4 4",
  filter: "M2.5 3.5h11L9.5 8.5v4l-3 1v-5z",
  history: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M8 5v3l2 1.5",
  colour: "M8 2c2.5 3 4 5 4 7.5a4 4 0 0 1-8 0C4 7 5.5 5 8 2",
  warning: "M8 2.5 14 13H2zM8 6.5v3m0 1.75v.01",
  info: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2m0 5.5V11m0-5.75v.01",
  start: "M4.5 3v10l8.5-5z",
  stop: "M4 4h8v8H4z",
  restart: "M13 8a5 5 0 1 1-1.6-3.7L13 5.8m0-3.3v3.3H9.7",
  save: "M8 2.5v8M4.5 7 8 10.5 11.5 7M3 11v2.5h10V11",
  find: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9m3.3 7.8 3.2 3.2",
  back: "M13 8H3m4-4L3 8l4 4",
  add: "M8 3.5v9M3.5 8h9",
  lock: "M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 0 1 5 0v2",
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
}

export function iconButton(name: IconName, label: string, click: () => unknown): TemplateResult {
  return html`<button type="button" class="icon" aria-label=${label} title=${label} @click=${click}>${icon(name)}</button>`;
}
