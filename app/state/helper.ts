/** What the `baleen` command put in the URL's fragment, which a browser sends to no server. */
export function helper(): { token?: string; file?: string } {
  const fragment = new URLSearchParams(location.hash.slice(1));
  return { token: fragment.get("token") ?? undefined, file: fragment.get("file") ?? undefined };
}
