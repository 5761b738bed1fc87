import { Capture } from "../../asm/host/capture";
import { splitPair } from "../arguments";
import type { CommandLine } from "../flags";
import { engineModule } from "../installation";

/** An empty capture, set up as the flags say. */
export function createCapture(line: CommandLine): Promise<Capture> {
  const preferences = Object.fromEntries(line.all("preference").map((text) => splitPair("-o", text)));
  return Capture.create(engineModule(), { preferences });
}
