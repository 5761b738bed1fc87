// Who may use the helper: only a page that the user opened from the address it printed.
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { LIVE_PROTOCOL, TOKEN_PROTOCOL } from "../../asm/host/live-messages";

export interface Denial {
  status: number;
  reason: string;
}

const FOREIGN_HOST = { status: 403, reason: "This server answers only as 127.0.0.1 or localhost." };
const FOREIGN_ORIGIN = { status: 403, reason: "This page may not use the helper. See --allow-origin." };
const NO_TOKEN = { status: 401, reason: "Open the address that the helper printed: it carries the token." };
const OTHER_VERSION = { status: 400, reason: "The page and the helper are of different versions." };

const digest = (text: string) => createHash("sha256").update(text).digest();

export class Guards {
  readonly token = randomBytes(24).toString("base64url");
  private readonly hosts: string[];
  private readonly origins: string[];

  constructor(port: number, allowedOrigins: string[]) {
    const own = ["127.0.0.1", "localhost"].map((name) => new URL(`http://${name}:${port}`));
    this.hosts = own.map(({ host }) => host);
    this.origins = [...own.map(({ origin }) => origin), ...allowedOrigins];
  }

  /** For every request. A name of someone else's that resolves to 127.0.0.1 must not make their page ours. */
  checkHost({ headers }: IncomingMessage): Denial | undefined {
    return this.hosts.includes(headers.host?.toLowerCase() ?? "") ? undefined : FOREIGN_HOST;
  }

  /** A browser leaves the origin out of a page's plain requests to its own server. */
  checkFetch({ headers: { origin, authorization } }: IncomingMessage): Denial | undefined {
    if (origin !== undefined && !this.origins.includes(origin)) return FOREIGN_ORIGIN;
    return this.isToken(authorization ?? "", "Bearer ") ? undefined : NO_TOKEN;
  }

  checkSocket(request: IncomingMessage): Denial | undefined {
    const offered = (request.headers["sec-websocket-protocol"] ?? "").split(",").map((name) => name.trim());
    const denial = this.checkHost(request);
    if (denial) return denial;
    if (!this.origins.includes(request.headers.origin ?? "")) return FOREIGN_ORIGIN;
    if (!offered.some((name) => this.isToken(name, TOKEN_PROTOCOL))) return NO_TOKEN;
    return offered.includes(LIVE_PROTOCOL) ? undefined : OTHER_VERSION;
  }

  private isToken(text: string, prefix: string): boolean {
    return timingSafeEqual(digest(text), digest(prefix + this.token));
  }
}
