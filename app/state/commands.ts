import type { IconName } from "../widgets/icon";
import type { MenuItem } from "../widgets/menu";
import { reportError } from "./notices";

/** One thing that the user can do. Menus, the tool bar and shortcuts are all made from these. */
export interface Command {
  title: string;
  /**
   * Where it is offered, and its rank there. A place is a menu of the bar ("View"), a context menu ("row", "field",
   * "bytes", "column") or "toolbar", with "/" before each submenu. Ranks in different hundreds get a line between them.
   */
  places: Record<string, number>;
  /** Such as "Mod+Shift+O" or "Alt+ArrowLeft", with the names of `KeyboardEvent.key`. Mod is Ctrl, or ⌘ on a Mac. */
  keys?: string[];
  icon?: IconName;
  enabled?(): boolean;
  checked?(): boolean;
  run(): unknown;
}

export const MENU_BAR = [
  "File",
  "Edit",
  "View",
  "Go",
  "Capture",
  "Analyze",
  "Statistics",
  "Telephony",
  "Tools",
  "Help",
];

const MAC = /Mac|iPhone|iPad/.test(navigator.platform);
const KEY_SIGNS: Record<string, string> = {
  Mod: MAC ? "⌘" : "Ctrl",
  Alt: MAC ? "⌥" : "Alt",
  Shift: MAC ? "⇧" : "Shift",
  ArrowUp: "↑",
  ArrowDown: "↓",
  ArrowLeft: "←",
  ArrowRight: "→",
  Escape: "Esc",
};

/** Keys that mean something in a text field, and are left to it. */
const EDITING_KEYS =
  /^(Shift\+)?(.|Enter|Delete|Backspace)$|(ArrowLeft|ArrowRight|Home|End)$|^Mod\+(Shift\+)?[ACVXYZ]$/;

const sources: (() => Command[])[] = [];

/** Pass a function for commands that depend on state, such as one for each column. */
export function addCommands(commands: Command[] | (() => Command[])): void {
  sources.push(typeof commands === "function" ? commands : () => commands);
}

export function allCommands(): Command[] {
  return sources.flatMap((source) => source());
}

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export async function runCommand(command: Command): Promise<void> {
  try {
    await command.run();
  } catch (error) {
    reportError(error);
  }
}

export function shortcutOf({ keys }: Command): string | undefined {
  return keys?.[0]
    .split("+")
    .map((key) => KEY_SIGNS[key] ?? key)
    .join(MAC ? "" : "+");
}

export interface Placement {
  command: Command;
  /** The submenus that lead to it. */
  path: string[];
  /** It begins a new group. */
  separated: boolean;
}

/** The commands at a place and in its submenus, in order. */
export function placedAt(place: string): Placement[] {
  const ranked = allCommands()
    .flatMap((command) => Object.entries(command.places).map(([at, rank]) => ({ command, at, rank })))
    .filter(({ at }) => at === place || at.startsWith(`${place}/`))
    .sort((one, other) => one.rank - other.rank);
  return ranked.map(({ command, at, rank }, index) => ({
    command,
    path: at.slice(place.length).split("/").slice(1),
    separated: index > 0 && Math.floor(rank / 100) !== Math.floor(ranked[index - 1].rank / 100),
  }));
}

export function menuAt(place: string): MenuItem[] {
  const items: MenuItem[] = [];
  for (const { command, path, separated } of placedAt(place)) {
    const [submenu] = path;
    if (submenu === undefined) {
      const state = { disabled: !isEnabled(command), checked: command.checked?.(), shortcut: shortcutOf(command) };
      items.push({ title: command.title, separated, ...state, run: () => runCommand(command) });
    } else if (!items.some(({ title }) => title === submenu)) {
      const children = menuAt(`${place}/${submenu}`);
      items.push({ title: submenu, separated, children, disabled: children.every(({ disabled }) => disabled) });
    }
  }
  return items;
}

function keysOf(event: KeyboardEvent): string {
  // Alt and Shift change the character of a letter or digit on many layouts; a sign such as "/" may need Shift.
  const position = /^(?:Key|Digit)(.)$/.exec(event.code)?.[1];
  const character = event.altKey && position && !/^[a-z]$/i.test(event.key) ? position : event.key;
  const isSign = /^[^a-z\d]$/i.test(character);
  return [
    (MAC ? event.metaKey : event.ctrlKey) && "Mod",
    event.altKey && "Alt",
    event.shiftKey && !isSign && "Shift",
    character.length === 1 ? character.toUpperCase() : character,
  ]
    .filter(Boolean)
    .join("+");
}

export function listenForShortcuts(): void {
  window.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.isComposing || document.querySelector("dialog:modal")) return;
    const keys = keysOf(event);
    const typing = (event.target as Element).matches("input, textarea, [contenteditable]");
    // AltGr, and Option on a Mac, type characters.
    const composed = event.altKey && event.key.length === 1 && (MAC || event.getModifierState("AltGraph"));
    if (typing && (composed || EDITING_KEYS.test(keys))) return;
    const command = allCommands().find((candidate) => candidate.keys?.includes(keys) && isEnabled(candidate));
    if (!command) return;
    event.preventDefault();
    runCommand(command);
  });
}
