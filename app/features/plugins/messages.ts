/** What the page gives the engine's worker. */
export interface PluginSetup {
  plugins: { name: string; source: string }[];
  /** The name of a broadcast channel for the worker's reports. */
  channel: string;
}

export interface PluginProblem {
  message: string;
  /** In the plugin's source, from 1. */
  line?: number;
}

/** Without a member, it says only that the worker still answers. */
export interface PluginReport {
  /** The plugin whose code runs from now on. */
  active?: string;
  problem?: PluginProblem;
  statistics?: { name: string; title: string }[];
}
