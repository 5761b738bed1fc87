import { signal } from "@lit-labs/signals";

export interface Notice {
  kind: "error" | "warning" | "info";
  text: string;
  /** It is not about the capture, so it stays when another is opened. */
  lasting?: boolean;
  action?: { title: string; run(): unknown };
}

const MOST_NOTICES = 3;

/** Messages that stay above the panes until they are dismissed, or another capture is opened. */
export const notices = signal<Notice[]>([]);

export function notify(notice: Notice): void {
  notices.set([...notices.get().filter(({ text }) => text !== notice.text), notice].slice(-MOST_NOTICES));
}

export function dismiss(notice: Notice): void {
  notices.set(notices.get().filter((other) => other !== notice));
}

export function dismissCaptureNotices(): void {
  notices.set(notices.get().filter(({ lasting }) => lasting));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function reportError(error: unknown): void {
  if (error instanceof Error && error.name === "AbortError") return;
  notify({ kind: "error", text: messageOf(error) });
}
