import { Capture } from "../../asm/host/capture";
import { checkFilter } from "../../asm/host/filter";
import { splitPair } from "../arguments";
import { CommandError, Exit } from "../errors";
import type { CommandLine } from "../flags";
import { engineModule } from "../installation";

function checkDisplayFilter(filter: string, { registry }: Capture): void {
  const { error } = checkFilter(filter, registry);
  if (!error) return;
  const marks = " ".repeat(error.start) + "^".padEnd(error.end - error.start, "~");
  throw new CommandError(`${error.message}\n    ${filter.replace(/\s/g, " ")}\n    ${marks}`, Exit.Filter);
}

/** An empty capture, set up as the flags say. */
export async function createCapture(line: CommandLine): Promise<Capture> {
  const preferences = Object.fromEntries(line.all("preference").map((text) => splitPair("-o", text)));
  const capture = await Capture.create(engineModule(), { preferences });
  const filter = line.text("display-filter");
  if (filter) checkDisplayFilter(filter, capture);
  return capture;
}
