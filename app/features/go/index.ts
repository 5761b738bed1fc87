import { goToFrame } from "../../state/navigation";
import type { Session } from "../../state/session";
import { addSessionCommands } from "../../state/session-commands";
import { ask } from "../../widgets/dialog";
import { clamp, formatCount } from "../../widgets/format";
import { canTravel, travel } from "./history";

function move(rows: number) {
  return {
    enabled: (session: Session) => session.displayed.get() > 0,
    run: ({ selection, displayed }: Session) =>
      selection.selectRow(clamp(selection.row.get() + rows, 0, displayed.get() - 1)),
  };
}

function focus(selector: string) {
  return () => document.querySelector<HTMLElement>(selector)?.focus();
}

async function askForPacket(session: Session): Promise<void> {
  const { frames } = session.status.get();
  const answer = await ask("Go to packet", "Packet number", {
    check: (text) =>
      frameIn(text) >= 1 && frameIn(text) <= frames ? "" : `Enter a number from 1 to ${formatCount(frames)}.`,
  });
  if (answer !== undefined) await goToFrame(session, frameIn(answer));
}

/** Takes a number as the status bar, or another locale, groups its digits. */
function frameIn(text: string): number {
  return /^\d+$|^\d{1,3}([,.'\s]\d{3})+$/.test(text.trim()) ? Number(text.replace(/\D/g, "")) : Number.NaN;
}

addSessionCommands([
  { title: "Go to packet…", places: { Go: 100 }, keys: ["Mod+G"], run: askForPacket },
  {
    title: "Back",
    places: { Go: 110, toolbar: 300 },
    keys: ["Alt+ArrowLeft"],
    icon: "back",
    enabled: () => canTravel(-1),
    run: (session) => travel(session, -1),
  },
  {
    title: "Forward",
    places: { Go: 120, toolbar: 310 },
    keys: ["Alt+ArrowRight"],
    icon: "apply",
    enabled: () => canTravel(1),
    run: (session) => travel(session, 1),
  },
  {
    title: "Select all packets",
    places: { Edit: 190 },
    run: ({ selection, displayed }) => selection.selectAll(displayed.get()),
  },
  { title: "Previous packet", places: { Go: 200 }, keys: ["Mod+ArrowUp", "F7"], ...move(-1) },
  { title: "Next packet", places: { Go: 210 }, keys: ["Mod+ArrowDown", "F8"], ...move(1) },
  { title: "First packet", places: { Go: 220, toolbar: 320 }, keys: ["Mod+Home"], icon: "first", ...move(-Infinity) },
  { title: "Last packet", places: { Go: 230, toolbar: 330 }, keys: ["Mod+End"], icon: "last", ...move(Infinity) },
  { title: "Filter bar", places: { Go: 900 }, keys: ["Mod+/", "/"], run: focus("bl-filter-bar input") },
  { title: "List pane", places: { Go: 910 }, keys: ["Alt+1"], run: focus("bl-packet-list .scroller") },
  { title: "Details pane", places: { Go: 920 }, keys: ["Alt+2"], run: focus("bl-details-tree .scroller") },
  { title: "Bytes pane", places: { Go: 930 }, keys: ["Alt+3"], run: focus("bl-bytes-pane .scroller") },
]);
