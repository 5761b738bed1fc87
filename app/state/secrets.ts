import type { Secrets } from "../../asm/host/files/frames";

/** Each gives the keys that the user has loaded, which a saved capture can be made to carry. */
export const secretSources: (() => Secrets[] | Promise<Secrets[]>)[] = [];
