import "./help.css";
import { html, nothing } from "lit";
import { MENU_BAR, placedAt, shortcutOf } from "../../state/commands";
import { showDialog } from "../../widgets/dialog";

function renderMenu(menu: string) {
  const lines = placedAt(menu)
    .filter(({ command }) => command.keys)
    .map(({ command }) => html`<dt>${command.title}</dt><dd><kbd>${shortcutOf(command)}</kbd></dd>`);
  return lines.length > 0 ? html`<section><h3>${menu}</h3><dl>${lines}</dl></section>` : nothing;
}

export function showShortcuts(): Promise<unknown> {
  return showDialog(
    "Keyboard shortcuts",
    () => html`<div class="menus">${MENU_BAR.map(renderMenu)}</div>`,
    "shortcuts",
  );
}
