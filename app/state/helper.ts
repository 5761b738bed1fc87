/** What the `baleen` command put in the URL's fragment, which a browser sends to no server. */
export function helper(): { token?: string; file?: string; port: string } {
  const fragment = new URLSearchParams(location.hash.slice(1));
  // A hosted copy of the app is told the helper's port.
  const port = /^\d+$/.exec(fragment.get("helper") ?? "")?.[0] ?? (location.port || "80");
  return { port, token: fragment.get("token") ?? undefined, file: fragment.get("file") ?? undefined };
}
