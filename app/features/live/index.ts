// Live capture through the helper.
import "./recovery";
import { html } from "lit";
import { type CaptureSettings, PIPE } from "../../../asm/host/live-messages";
import { addCommands } from "../../state/commands";
import { effect } from "../../state/effect";
import { notify } from "../../state/notices";
import { slots } from "../../state/slots";
import { currentSession } from "../../state/workspace";
import { showDialog } from "../../widgets/dialog";
import { linkToHelper, listAgain, listing, refusal, settings } from "./helper-link";
import { renderInterfaces } from "./interfaces";
import { currentCapture, startCapture } from "./live-capture";
import { renderStrip } from "./strip";

const isRunning = () => currentSession.get()?.live.get() ?? false;
const canStart = () => typeof listing.get() !== "string";
const hasCapture = () => currentCapture() !== undefined;

function showInterfaces(): Promise<unknown> {
  listAgain();
  return showDialog(
    "Capture",
    (close) => renderInterfaces(async () => (await startCapture(settings.get())) && close()),
    "capture",
  );
}

/** Away from the list of interfaces, a refusal is a notice. */
async function start(chosen: CaptureSettings): Promise<unknown> {
  if (chosen.interface === "") return showInterfaces();
  await startCapture(chosen);
  const text = refusal.get()?.message;
  return (
    text &&
    currentSession.get() &&
    notify({ kind: "error", text, action: { title: "Interfaces…", run: showInterfaces } })
  );
}

const restartSettings = () => currentCapture()?.opened.kept.settings;

addCommands([
  { title: "Interfaces…", places: { Capture: 100 }, keys: ["Alt+K"], run: showInterfaces },
  {
    title: "Start capture",
    places: { Capture: 200, toolbar: 10 },
    keys: ["Mod+E"],
    icon: "start",
    enabled: () => canStart() && !isRunning(),
    run: () => start(settings.get()),
  },
  {
    title: "Stop capture",
    places: { Capture: 210, toolbar: 20 },
    keys: ["Mod+E"],
    icon: "stop",
    enabled: isRunning,
    run: () => currentCapture()?.stop(),
  },
  {
    title: "Restart capture",
    places: { Capture: 220, toolbar: 30 },
    icon: "restart",
    enabled: () => canStart() && hasCapture() && restartSettings()?.interface !== PIPE,
    run: () => start(restartSettings() ?? settings.get()),
  },
  {
    title: "Auto-scroll",
    places: { Capture: 300 },
    enabled: isRunning,
    checked: () => currentSession.get()?.following.get() ?? false,
    run: () => currentSession.get()?.following.set(!currentSession.get()?.following.get()),
  },
  {
    title: "Save as pcapng",
    places: { Capture: 400 },
    enabled: hasCapture,
    run: () => currentCapture()?.save("pcapng"),
  },
  { title: "Save as pcap", places: { Capture: 410 }, enabled: hasCapture, run: () => currentCapture()?.save("pcap") },
]);

slots.start.add(50, () => html`<bl-recovery></bl-recovery>`);
slots.start.add(
  200,
  () =>
    html`<section aria-label="Live capture"><h2>Capture live</h2>${renderInterfaces(() => startCapture(settings.get()))}</section>`,
);
slots.aboveList.add(100, renderStrip);

// Whoever picks a packet wants to read it, not to see it scroll away.
effect(() => {
  const session = currentSession.get();
  if (session && session.selection.revealed.get().row > 0) queueMicrotask(() => session.following.set(false));
});

// A capture in storage is offered back after a reload. One in memory would be lost.
addEventListener("beforeunload", (event) => {
  const capture = currentCapture();
  if (capture?.unsaved.get() && !capture.opened.durable) event.preventDefault();
});

const link = () => linkToHelper(() => start(settings.get()));
addEventListener("hashchange", link);
link();
