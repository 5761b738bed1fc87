import { parseKeyLog, type Secret } from "../../asm/host/key-log";
import { readWhole } from "../io/input";
import { report } from "../io/output";

/** The preference that names a key log, and its older name. */
export const KEY_LOG_PREFERENCE = /^(tls|ssl)\.keylog_file$/;

export function readKeyLog(path: string): Secret[] {
  const { secrets, badLines } = parseKeyLog(readWhole(path));
  if (badLines.length > 0) {
    const others = badLines.length > 1 ? ` and ${badLines.length - 1} more are` : " is";
    report(`baleen: In the key log "${path}", line ${badLines[0]}${others} not understood.`);
  }
  return secrets;
}
