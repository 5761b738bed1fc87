import type { Session } from "../../state/session";

/** It takes the place of one with the same title, which during a live capture shows less. */
export function showPanel({ panels }: Session, title: string, content: unknown): void {
  const earlier = panels.all.get().find((panel) => panel.title === title);
  if (earlier) panels.close(earlier);
  panels.open({ title, render: () => content });
}
