// Reads one capture with the built command line and with tshark, to compare them.
import { spawnSync } from "node:child_process";
import { pcap } from "./packets";

const BALEEN = new URL("../../dist/cli/baleen.js", import.meta.url).pathname;

/** The fields that each prints with these preferences. `theirs` is undefined where tshark is not installed. */
export function readWithBoth(frames, settings: string[], fields: string[], options = {}) {
  const flags = [
    "-r",
    "-",
    "-T",
    "fields",
    ...settings.flatMap((setting) => ["-o", setting]),
    ...fields.flatMap((field) => ["-e", field]),
  ];
  // tshark reads a pipe, but not the socket that Node makes for standard input.
  const run = (...command: string[]) =>
    spawnSync("sh", ["-c", 'cat | "$@"', "sh", ...command, ...flags], {
      input: pcap(frames, options),
      encoding: "utf8",
    });
  const [ours, theirs] = [run(process.execPath, BALEEN), run("tshark")];
  return { ours: ours.stdout + ours.stderr, theirs: theirs.status === 127 ? undefined : theirs.stdout };
}
