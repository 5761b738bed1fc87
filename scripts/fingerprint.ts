import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** Changes when `settings` do, or any of these files, or any file in these folders. */
export function fingerprint(settings: string[], paths: string[]): string {
  const hash = createHash("sha256").update(settings.join(" "));
  for (const path of paths) {
    const below = statSync(path).isDirectory() ? readdirSync(path, { recursive: true, encoding: "utf8" }) : [""];
    for (const file of below.sort().map((name) => join(path, name))) {
      if (statSync(file).isFile() && !file.endsWith(".tsbuildinfo")) hash.update(file).update(readFileSync(file));
    }
  }
  return hash.digest("hex").slice(0, 24);
}
