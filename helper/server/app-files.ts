import { existsSync, readdirSync, statSync } from "node:fs";
import { extname, join, sep } from "node:path";
import { CommandError } from "../errors";

const MEDIA_TYPES: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

export interface AppFile {
  path: string;
  mediaType: string;
}

/** The app's files by URL path. A request only ever picks from this list, so no path of its own reaches the disk. */
export function listAppFiles(folder: string): Map<string, AppFile> {
  if (!existsSync(join(folder, "index.html"))) throw new CommandError("The app is not built. Run: npm run build");
  const files = new Map<string, AppFile>();
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    const path = join(folder, name);
    if (!statSync(path).isFile()) continue;
    const file = { path, mediaType: MEDIA_TYPES[extname(name)] ?? "application/octet-stream" };
    files.set(`/${name.split(sep).map(encodeURIComponent).join("/")}`, file);
    if (name === "index.html") files.set("/", file);
  }
  return files;
}
