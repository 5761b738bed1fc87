import { html } from "lit";
import { showDialog } from "./dialog";

/** Asks a question, with the last answer as the default. Undefined if it is cancelled. */
export function choose<Answer extends string>(
  title: string,
  question: unknown,
  answers: Answer[],
): Promise<Answer | undefined> {
  const isDefault = (answer: Answer) => answer === answers.at(-1);
  return showDialog<Answer>(
    title,
    (close) => html`
      <p>${question}</p>
      <div class="actions">
        <button @click=${() => close()}>Cancel</button>
        ${answers.map(
          (answer) =>
            html`<button class=${isDefault(answer) ? "primary" : ""} ?autofocus=${isDefault(answer)} @click=${() => close(answer)}>${answer}</button>`,
        )}
      </div>
    `,
  );
}
