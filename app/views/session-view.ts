import type { PropertyDeclarations } from "lit";
import { menuAt } from "../state/commands";
import type { Session } from "../state/session";
import { View } from "../widgets/element";
import { showMenu } from "../widgets/menu";

/** A view of one capture. It is made anew for the next. */
export class SessionView extends View {
  static override properties: PropertyDeclarations = { session: { attribute: false } };
  declare session: Session;

  /** Offers the commands of a place, at the pointer or, from the keyboard, at the view's selected element. */
  protected async showContextMenu(event: MouseEvent, place: string, label: string): Promise<void> {
    event.preventDefault();
    // The press has just selected a packet, which is what the commands are about.
    if (place === "row") await this.session.selection.refresh();
    const items = menuAt(place);
    const selected = event.button === 2 ? undefined : this.querySelector(".selected")?.getBoundingClientRect();
    showMenu(items, { label, x: selected ? selected.left + 24 : event.clientX, y: selected?.bottom ?? event.clientY });
  }
}

/** One that is first built in a task of its own, so that opening a capture holds up neither the page nor the engine. */
export class StagedView extends SessionView {
  protected override async scheduleUpdate(): Promise<unknown> {
    if (!this.hasUpdated) await new Promise((resume) => setTimeout(resume));
    return super.scheduleUpdate();
  }
}
