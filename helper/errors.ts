import { getSystemErrorMap } from "node:util";

/** tshark's exit statuses. */
export const Exit = { Usage: 1, Capture: 1, File: 2, Filter: 2 } as const;

/** Ends the command with a message for the user. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly status: number = Exit.Usage,
  ) {
    super(message);
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The operating system's own words, without Node's codes and call names. */
export function systemCause(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

export function fileError(action: "read" | "written", path: string, error: unknown): CommandError {
  if (action === "read" && errorCode(error) === "ENOENT") {
    return new CommandError(`The file "${path}" doesn't exist.`, Exit.File);
  }
  return new CommandError(`The file "${path}" could not be ${action}: ${systemCause(error)}.`, Exit.File);
}
