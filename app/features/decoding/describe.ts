import { Session } from "../../state/session";
import { currentSession } from "../../state/workspace";
import type { DecodingService } from "./service";

/** What the dissectors have declared. Without an open capture, an engine is started to ask. */
export async function describeDissectors() {
  const open = currentSession.get();
  const session = open ?? new Session("");
  try {
    return await (await session.service<DecodingService>("decoding")).describe();
  } finally {
    if (!open) session.close();
  }
}
