import { addCommands } from "../../state/commands";
import { effect } from "../../state/effect";
import { colouringRules, temporaryRules } from "../../state/list-layout";
import { addLiveSetup } from "../../state/live-setup";
import { conversationCommands, fieldFilter } from "../../state/selected-filters";
import { addSessionCommands } from "../../state/session-commands";
import { currentSession } from "../../state/workspace";

const CONVERSATION_COLOURS = ["#ffc9de", "#bff0c2", "#ffe58f", "#b3e0ff", "#dcc6ff", "#ffd1a3", "#a8f0e6", "#e0e8a0"];

addLiveSetup("colouring", () => colouringRules.get());

effect(() => {
  currentSession.get();
  queueMicrotask(() => temporaryRules.get().length > 0 && temporaryRules.set([]));
});

/** With the first colour that is free, or else with the oldest. */
function colourise(filter: string): void {
  const rules = temporaryRules
    .get()
    .filter((rule) => rule.filter !== filter)
    .slice(0, CONVERSATION_COLOURS.length - 1);
  const background = CONVERSATION_COLOURS.find((colour) => rules.every((rule) => rule.background !== colour)) as string;
  temporaryRules.set([{ name: "Conversation", filter, background, foreground: "#1b2028" }, ...rules]);
}

const editRules = async (filter?: string) => (await import("./editor")).editRules(filter);

addSessionCommands([
  ...conversationCommands({ "View/Colourise conversation": 310, "row/Colourise conversation": 230 }, (_, filter) =>
    colourise(filter),
  ),
  {
    title: "Reset conversation colours",
    places: { View: 320 },
    enabled: () => temporaryRules.get().length > 0,
    run: () => temporaryRules.set([]),
  },
  {
    title: "New colouring rule…",
    places: { field: 230 },
    enabled: (session) => fieldFilter(session) !== undefined,
    run: (session) => editRules(fieldFilter(session)),
  },
]);

addCommands([{ title: "Colouring rules…", places: { View: 330 }, run: () => editRules() }]);
