import "./strip";
import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { addCommands } from "../../state/commands";
import { Setting } from "../../state/settings";
import { slots } from "../../state/slots";
import { currentSession } from "../../state/workspace";

const isShown = new Setting("timeline", true);

addCommands([
  { title: "Timeline", places: { View: 150 }, checked: () => isShown.get(), run: () => isShown.set(!isShown.get()) },
]);

slots.aboveList.add(900, () => {
  const session = currentSession.get();
  return session && isShown.get() ? keyed(session, html`<bl-timeline .session=${session}></bl-timeline>`) : nothing;
});
