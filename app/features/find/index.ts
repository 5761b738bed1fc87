import { conversationOf } from "../../state/expressions";
import type { Session } from "../../state/session";
import { addSessionCommands } from "../../state/session-commands";
import { slots } from "../../state/slots";
import { findAgain, openBar, renderBar } from "./bar";
import { search } from "./search";

slots.aboveList.add(200, renderBar);

/** Going to the nearest packet that a filter matches. */
function stepping(step: 1 | -1, wraps: boolean, filterOf: (session: Session) => string | undefined) {
  return {
    enabled: (session: Session) => filterOf(session) !== undefined,
    run: (session: Session) =>
      search(
        session,
        { text: filterOf(session) ?? "", kind: "filter", scope: "list", matchesCase: false },
        step,
        wraps,
      ),
  };
}

const conversation = ({ details }: Session) => conversationOf(details.packet.get());
const marked = () => "frame.marked == 1";
const commented = () => "frame.comment";

addSessionCommands([
  { title: "Find packet…", places: { Edit: 200, toolbar: 290 }, keys: ["Mod+F"], icon: "find", run: openBar },
  { title: "Find next", places: { Edit: 210 }, keys: ["F3"], run: (session) => findAgain(session, 1) },
  { title: "Find previous", places: { Edit: 220 }, keys: ["Shift+F3"], run: (session) => findAgain(session, -1) },
  { title: "Previous in conversation", places: { Go: 300 }, keys: ["Mod+,"], ...stepping(-1, false, conversation) },
  { title: "Next in conversation", places: { Go: 310 }, keys: ["Mod+."], ...stepping(1, false, conversation) },
  { title: "Previous marked packet", places: { Go: 400 }, keys: ["Shift+F2"], ...stepping(-1, true, marked) },
  { title: "Next marked packet", places: { Go: 410 }, keys: ["F2"], ...stepping(1, true, marked) },
  { title: "Next packet with a comment", places: { Go: 420 }, ...stepping(1, true, commented) },
]);
