// What the dialogs for saving and for exporting share.
import "./save.css";
import type { Signal } from "@lit-labs/signals";
import type { Remote } from "comlink";
import { html } from "lit";
import { messageOf } from "../../state/notices";
import type { Session } from "../../state/session";
import { download, safeName } from "../../widgets/files";
import type { SaveService } from "./service";

export function radios<Name extends string>(legend: string, chosen: Signal.State<Name>, labels: Record<Name, string>) {
  const radio = (name: Name) =>
    html`<label class="option"><input type="radio" name=${legend} .checked=${chosen.get() === name} @change=${() => chosen.set(name)} /> ${labels[name]}</label>`;
  return html`<fieldset><legend>${legend}</legend>${(Object.keys(labels) as Name[]).map(radio)}</fieldset>`;
}

export function checkbox(label: string, isOn: Signal.State<boolean>, isDisabled = false) {
  return html`<label class="option"><input type="checkbox" ?disabled=${isDisabled} .checked=${isOn.get()} @change=${() => isOn.set(!isOn.get())} /> ${label}</label>`;
}

export function fileName({ name }: Session, suffix: string): string {
  return safeName(name.replace(/\.(pcapng|pcap|cap|snoop|erf)(\.(gz|zst|lz4))?\b/i, "")) + suffix;
}

/** Runs the writing as a task. Without a handle, what it gives is downloaded. */
export async function write(
  session: Session,
  name: string,
  work: (service: Remote<SaveService>, onProgress: (fraction: number) => void) => Promise<Blob | undefined>,
): Promise<void> {
  const service = await session.service<SaveService>("save");
  try {
    const contents = await session.tasks.run(
      "Saving",
      () => service.cancel(),
      (onProgress) => work(service, onProgress),
    );
    if (contents) download(name, contents);
  } catch (error) {
    if (error instanceof Error && error.name === "AbortError") throw error;
    throw new Error(`“${name}” was not saved. ${messageOf(error)}`);
  }
}
