// What FTP's control connection knows, and what it tells a data connection.
import { Bytes, Frame, protocol, Text } from "../../../asm/core";

export const ftp = protocol("ftp", "File Transfer Protocol (FTP)");

/** A data connection, from the command or reply that announced it on. */
@unmanaged
export class Transfer {
  firstTime: i64;
  lastTime: i64;
  bytes: i64;
  frames: i32;
  firstFrame: i32;
  lastFrame: i32;
  method: Method;
  setupFrame: i32;
  /** The first command that followed, with its argument. */
  command: Bytes | null;
  commandFrame: i32;
  /** The file that is sent or stored. A listing has none. */
  file: Bytes | null;
  directory: Bytes | null;
}

export enum Method {
  Port,
  ExtendedPort,
  Passive,
  ExtendedPassive,
}

@unmanaged
export class Session {
  directory: Bytes | null;
  /** The latest command, with its argument, until it is answered. */
  pending: Bytes | null;
  transfer: Transfer | null;
  /** Data connections use TLS (RFC 4217, section 9). */
  protectsData: bool;

  static current(): Session {
    return Frame.conversation.state<Session>(ftp);
  }
}

const SLASH = 0x2f;
const QUOTE = 0x22;
/** Bounds the memory that a long run of CWD commands takes. */
const LONGEST_PATH = 1024;

/** Where `CWD path` leads from `directory`. */
export function changeDirectory(directory: Bytes | null, path: Bytes): Bytes {
  const result = Text.create();
  if (path.at(0) === SLASH) result.byte(SLASH);
  else if (directory) result.bytes(directory);
  for (let rest = path; rest.length > 0; rest = rest.after(SLASH)) {
    const name = rest.before(SLASH);
    if (name.length === 0 || name.is(".")) continue;
    if (name.is("..")) dropLastName(result);
    else result.add(result.length > 0 && !result.endsWith("/") ? "/" : "").bytes(name);
  }
  if (path.endsWith("/") && !path.endsWith("../") && !result.endsWith("/")) result.byte(SLASH);
  return result.slice(0, LONGEST_PATH);
}

export function parentOf(directory: Bytes | null): Bytes {
  return changeDirectory(directory, Text.create().add(".."));
}

function dropLastName(path: Text): void {
  while (path.length > 1 && path.endsWith("/")) path.length--;
  while (path.length > 0 && !path.endsWith("/")) path.length--;
  if (path.length > 1) path.length--;
}

/** The path in a 257 reply, where a quote within it is doubled (RFC 959, appendix II). Null if there is none. */
export function quotedPathOf(text: Bytes): Bytes | null {
  const path = Text.create();
  for (let at = text.indexOf(QUOTE) + 1; at > 0 && at < text.length; at++) {
    if (text.at(at) === QUOTE && text.at(++at) !== QUOTE) return path;
    path.byte(text.at(at));
  }
  return null;
}
