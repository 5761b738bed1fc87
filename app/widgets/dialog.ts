import "./dialog.css";
import { html, type PropertyDeclarations } from "lit";
import { View } from "./element";
import { iconButton } from "./icon";

type Content<T> = (close: (answer?: T) => void) => unknown;

/** Renders a function of signals. */
class Watching extends View {
  static override properties: PropertyDeclarations = { content: { attribute: false } };
  declare content: () => unknown;

  override render() {
    return this.content();
  }
}

customElements.define("bl-watching", Watching);

/**
 * Shows a modal dialog, whose content may read signals. Resolves, once focus is back where it was, with what the
 * content closed it with: undefined if it was dismissed.
 */
export async function showDialog<T>(title: string, content: Content<T>, className = ""): Promise<T | undefined> {
  const dialog = Object.assign(document.createElement("dialog"), { className, ariaLabel: title });
  const body = new Watching();
  let answer: T | undefined;
  const close = (value?: T) => {
    answer = value;
    dialog.close();
  };
  body.content = () => html`
    <div class="title"><h2>${title}</h2>${iconButton("close", "Close", () => close())}</div>
    ${content(close)}
  `;
  dialog.append(body);
  document.body.append(dialog);
  await body.updateComplete;
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return answer;
}

export interface AskOptions {
  value?: string;
  /** What is wrong with an answer, or nothing. */
  check?(text: string): string;
}

/** Asks for one line of text. */
export function ask(title: string, label: string, { value = "", check }: AskOptions = {}): Promise<string | undefined> {
  return showDialog<string>(title, (close) => {
    const submit = (event: SubmitEvent) => {
      event.preventDefault();
      const input = (event.target as HTMLFormElement).elements[0] as HTMLInputElement;
      input.setCustomValidity(check?.(input.value) ?? "");
      if (input.reportValidity()) close(input.value);
    };
    const edit = (event: Event) => (event.target as HTMLInputElement).setCustomValidity("");
    return html`
      <form @submit=${submit}>
        <label>${label} <input class="text" autofocus autocomplete="off" .value=${value} @input=${edit} /></label>
        <div class="actions">
          <button type="button" @click=${() => close()}>Cancel</button>
          <button class="primary">OK</button>
        </div>
      </form>
    `;
  });
}
