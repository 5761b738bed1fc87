// Marks, ignored packets, time references and comments.
import { html, nothing } from "lit";
import { Annotation } from "../../../asm/abi/annotations";
import { addLiveSetup } from "../../state/live-setup";
import type { Session } from "../../state/session";
import { addSessionCommands, type SessionCommand } from "../../state/session-commands";
import { openingSteps } from "../../state/setup";
import { slots } from "../../state/slots";
import { currentSession, reloadCapture } from "../../state/workspace";
import { formatCount } from "../../widgets/format";

addLiveSetup("annotate", ({ annotations }) => ({
  flags: annotations.flags.get(),
  comments: annotations.comments.get(),
}));

async function apply({ annotations }: Session, frames: Uint32Array, annotation: Annotation, isSet: boolean) {
  annotations.set(frames, annotation, isSet);
  // What the other packets mean may depend on one that is ignored.
  if (annotation === Annotation.Ignored) await reloadCapture();
}

function toggling(annotation: Annotation): Pick<SessionCommand, "enabled" | "run"> {
  return {
    enabled: ({ selection }) => selection.count > 0,
    async run(session) {
      const frames = await session.selection.frames();
      const isSet = !session.annotations.allHave(frames, annotation);
      await apply(session, frames, annotation, isSet);
    },
  };
}

function settingDisplayed(annotation: Annotation): Pick<SessionCommand, "enabled" | "run"> {
  return {
    enabled: ({ displayed }) => displayed.get() > 0,
    run: async (session) => apply(session, await (await session.engine).framesAt([[0, Infinity]]), annotation, true),
  };
}

function clearing(annotation: Annotation): Pick<SessionCommand, "enabled" | "run"> {
  return {
    enabled: ({ annotations }) => annotations.count(annotation) > 0,
    run: (session) => apply(session, session.annotations.framesWith(annotation), annotation, false),
  };
}

addSessionCommands([
  { title: "Mark or unmark", places: { Edit: 300, row: 100 }, keys: ["Mod+M"], ...toggling(Annotation.Marked) },
  { title: "Mark all displayed", places: { Edit: 310 }, ...settingDisplayed(Annotation.Marked) },
  { title: "Unmark all", places: { Edit: 320 }, ...clearing(Annotation.Marked) },
  { title: "Ignore or unignore", places: { Edit: 400, row: 110 }, keys: ["Mod+D"], ...toggling(Annotation.Ignored) },
  { title: "Ignore all displayed", places: { Edit: 410 }, ...settingDisplayed(Annotation.Ignored) },
  { title: "Unignore all", places: { Edit: 420 }, ...clearing(Annotation.Ignored) },
  {
    title: "Set or unset time reference",
    places: { Edit: 500, row: 120 },
    keys: ["Alt+T"],
    ...toggling(Annotation.Reference),
  },
  { title: "Unset all time references", places: { Edit: 510 }, ...clearing(Annotation.Reference) },
  {
    title: "Packet comments…",
    places: { Edit: 600, row: 130 },
    keys: ["Mod+Alt+C"],
    enabled: ({ selection }) => selection.frame !== undefined,
    run: async (session) => (await import("./comments")).editPacketComments(session),
  },
  {
    title: "Capture comments…",
    places: { Edit: 610 },
    run: async (session) => (await import("./comments")).editCaptureComments(session),
  },
]);

const wouldLoseComments = (session: Session | undefined) => session?.annotations.unsaved.get() && !session.isRemembered;

openingSteps.push(async (session) => {
  session.leavingChecks.push(async () => !wouldLoseComments(session) || (await import("./comments")).mayDiscard());
});

addEventListener("beforeunload", (event) => {
  if (wouldLoseComments(currentSession.get())) event.preventDefault();
});

slots.status.add(100, () => {
  const session = currentSession.get();
  if (!session) return nothing;
  const { annotations, selection } = session;
  const count = (label: string, number: number) =>
    number > 0 ? html`<span>${label}: ${formatCount(number)}</span>` : nothing;
  return html`
    ${annotations.unsaved.get() ? html`<span class="partial">Unsaved comments</span>` : nothing}
    ${count("Selected", selection.count > 1 ? selection.count : 0)}
    ${count("Marked", annotations.count(Annotation.Marked))}
    ${count("Ignored", annotations.count(Annotation.Ignored))}
  `;
});
