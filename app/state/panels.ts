import { signal } from "@lit-labs/signals";

/** A tab in the dock beside the packets. */
export interface Panel {
  title: string;
  render(): unknown;
  /** It stays open when the capture is reloaded, and asks the session for its service anew. */
  lasting?: boolean;
}

/** The panels that are open on one capture. */
export class Panels {
  readonly all = signal<Panel[]>([]);
  readonly current = signal<Panel | undefined>(undefined);

  /** A panel of the same title that is open already comes to the front instead. */
  open(panel: Panel): void {
    const existing = this.all.get().find(({ title }) => title === panel.title);
    if (!existing) this.all.set([...this.all.get(), panel]);
    this.current.set(existing ?? panel);
  }

  closeUnlessLasting(): void {
    for (const panel of this.all.get()) if (!panel.lasting) this.close(panel);
  }

  close(panel: Panel): void {
    this.all.set(this.all.get().filter((other) => other !== panel));
    if (this.current.get() === panel) this.current.set(this.all.get().at(-1));
  }
}
