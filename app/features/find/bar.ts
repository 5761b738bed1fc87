import "./find.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { effect } from "../../state/effect";
import { messageOf } from "../../state/notices";
import type { Session } from "../../state/session";
import { currentSession } from "../../state/workspace";
import { iconButton } from "../../widgets/icon";
import type { Query } from "./query";
import { search } from "./search";

const KINDS = { text: "Text", pattern: "Regular expression", hex: "Hex bytes", filter: "Display filter" };
const SCOPES = { list: "in the list", details: "in the details", bytes: "in the bytes" };

const isOpen = signal(false);
const query = signal<Query>({ text: "", kind: "text", scope: "list", matchesCase: false });
const outcome = signal("");

// What was not found may be among other packets.
effect(() => {
  currentSession.get()?.filter.get();
  queueMicrotask(() => outcome.set(""));
});

export function openBar(): void {
  isOpen.set(true);
  requestAnimationFrame(() => {
    const input = document.querySelector<HTMLInputElement>(".find-bar .text");
    input?.focus();
    input?.select();
  });
}

function closeBar(): void {
  isOpen.set(false);
  document.querySelector<HTMLElement>("bl-packet-list .scroller")?.focus();
}

export async function findAgain(session: Session, step: 1 | -1): Promise<void> {
  if (query.get().text === "") return openBar();
  outcome.set("");
  try {
    if (await search(session, query.get(), step)) return;
    outcome.set("No displayed packet matches.");
  } catch (error) {
    if (error instanceof Error && error.name === "AbortError") return;
    outcome.set(messageOf(error));
  }
  isOpen.set(true);
}

function change(part: Partial<Query>): void {
  query.set({ ...query.get(), ...part });
  outcome.set("");
}

function renderChoice(label: string, key: "kind" | "scope", choices: Record<string, string>) {
  const choose = ({ target }: Event) => change({ [key]: (target as HTMLSelectElement).value });
  return html`<select aria-label=${label} @change=${choose}>${Object.entries(choices).map(([name, text]) => html`<option value=${name} .selected=${query.get()[key] === name}>${text}</option>`)}</select>`;
}

export function renderBar() {
  const session = currentSession.get();
  if (!isOpen.get() || !session) return nothing;
  const { text, kind, matchesCase } = query.get();
  const press = (event: KeyboardEvent) => {
    if (event.key === "Escape") closeBar();
    else if (event.key === "Enter" && event.target instanceof HTMLInputElement)
      findAgain(session, event.shiftKey ? -1 : 1);
  };
  const textOptions = html`
    ${renderChoice("Search in", "scope", SCOPES)}
    <label class="option"><input type="checkbox" .checked=${matchesCase} @change=${() => change({ matchesCase: !matchesCase })} /> Match case</label>
  `;
  return html`
    <div class="find-bar" role="search" aria-label="Find a packet" @keydown=${press}>
      <input class="text" type="search" aria-label="Find" placeholder="Find a packet" spellcheck="false" autocomplete="off" .value=${text}
        @input=${({ target }: Event) => change({ text: (target as HTMLInputElement).value })} />
      ${iconButton("up", "Find previous", () => findAgain(session, -1))}
      ${iconButton("down", "Find next", () => findAgain(session, 1))}
      ${renderChoice("Search for", "kind", KINDS)}
      ${kind === "text" || kind === "pattern" ? textOptions : nothing}
      <span class="clipped spacer" role="status" title=${outcome.get()}>${outcome.get()}</span>
      ${iconButton("close", "Close the search", closeBar)}
    </div>
  `;
}
