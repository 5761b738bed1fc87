import "./help.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { allCommands, type Command, isEnabled, MENU_BAR, placedAt, runCommand, shortcutOf } from "../../state/commands";
import { showDialog } from "../../widgets/dialog";

interface Entry {
  command: Command;
  title: string;
  menu: string;
}

/** What can be done now: the menu bar's commands in its order, then those that only context menus have. */
function entries(): Entry[] {
  const inBar = MENU_BAR.flatMap((menu) => placedAt(menu).map(({ command, path }) => ({ command, path, menu })));
  const elsewhere = allCommands()
    .map((command) => ({ command, places: Object.keys(command.places).map((place) => place.split("/")) }))
    .filter(({ places }) => !places.some(([menu]) => MENU_BAR.includes(menu)))
    .map(({ command, places }) => ({ command, path: places[0]?.slice(1) ?? [], menu: "" }));
  return [...inBar, ...elsewhere]
    .filter(({ command }) => isEnabled(command))
    .map(({ command, path, menu }) => ({ command, menu, title: [...path, command.title].join(": ") }))
    .filter(({ title, menu }, index, all) => menu || all.findIndex((other) => other.title === title) === index);
}

export async function showPalette(): Promise<void> {
  const all = entries();
  const query = signal("");
  const active = signal(0);
  const chosen = await showDialog<Command>(
    "Commands",
    (close) => {
      const words = query.get().toLowerCase().split(/\s+/);
      const found = all.filter(({ menu, title }) =>
        words.every((word) => `${menu} ${title}`.toLowerCase().includes(word)),
      );
      const type = (event: Event) => {
        query.set((event.target as HTMLInputElement).value);
        active.set(0);
      };
      const press = (event: KeyboardEvent) => {
        const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
        if (found.length === 0 || (!step && event.key !== "Enter")) return;
        event.preventDefault();
        if (!step) return close(found[active.get()].command);
        active.set((active.get() + step + found.length) % found.length);
        document.getElementById(`command-${active.get()}`)?.scrollIntoView({ block: "nearest" });
      };
      const option = ({ command, menu, title }: Entry, index: number) => html`
        <div id="command-${index}" role="option" aria-selected=${index === active.get()} @click=${() => close(command)}>
          <span class="muted">${menu}</span> <span class="clipped">${title}</span> <kbd>${shortcutOf(command)}</kbd>
        </div>
      `;
      return html`
        <input
          class="text"
          role="combobox"
          aria-label="Command"
          aria-controls="commands"
          aria-expanded=${found.length > 0}
          aria-activedescendant=${found.length > 0 ? `command-${active.get()}` : nothing}
          placeholder="Type to search"
          autofocus
          autocomplete="off"
          @input=${type}
          @keydown=${press}
        />
        <div id="commands" role="listbox" aria-label="Commands" ?hidden=${found.length === 0}>${found.map(option)}</div>
        ${found.length === 0 ? html`<p class="muted">No command matches. Try fewer words.</p>` : nothing}
      `;
    },
    "palette",
  );
  if (chosen) await runCommand(chosen);
}
