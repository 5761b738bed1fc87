/** How long a plugin may keep the engine from answering before it is stopped. */
export const PLUGIN_PATIENCE_SECONDS = 10;

export function hangMessage(name: string): string {
  return `The plugin ${name} did not finish within ${PLUGIN_PATIENCE_SECONDS} seconds, and was disabled.`;
}
