import { addCommands, type Command } from "./commands";
import type { Session } from "./session";
import { currentSession } from "./workspace";

/** A command that works on the open capture, and is disabled without one. */
export interface SessionCommand extends Omit<Command, "enabled" | "checked" | "run"> {
  enabled?(session: Session): boolean;
  checked?(session: Session): boolean;
  run(session: Session): unknown;
}

function bind({ enabled, checked, run, ...rest }: SessionCommand): Command {
  const session = currentSession.get();
  return {
    ...rest,
    enabled: () => session !== undefined && (enabled?.(session) ?? true),
    checked: checked && (() => session !== undefined && checked(session)),
    run: () => session && run(session),
  };
}

export function addSessionCommands(commands: SessionCommand[] | (() => SessionCommand[])): void {
  addCommands(() => (typeof commands === "function" ? commands() : commands).map(bind));
}
