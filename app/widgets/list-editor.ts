// A dialog that edits a list of records, a row for each.
import "./list-editor.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import { showDialog } from "./dialog";
import { iconButton } from "./icon";

export interface EditorColumn<Item> {
  key: keyof Item & string;
  title: string;
  kind: "text" | "code" | "colour" | "check" | ((item: Item) => Record<string, string>);
  placeholder?: string;
}

export interface ListEditor<Item> {
  title: string;
  hint: string;
  columns: EditorColumn<Item>[];
  items: Item[];
  create(): Item;
  /** The list to go back to, if there is one. */
  defaults?: Item[];
  /** New rows go to the top, for a list in which the first match counts. */
  addsFirst?: boolean;
  /** What keeps a row from being accepted, or nothing. */
  check?(item: Item): string;
  /** What is doubtful about a row that can be accepted, or nothing. */
  warn?(item: Item): Promise<string>;
  /** Styles a row's text, as a preview. */
  style?(item: Item): string;
}

class Editor<Item> {
  readonly rows = signal<{ item: Item; problem: string }[]>([]);

  constructor(private readonly options: ListEditor<Item>) {
    this.replace(options.items);
  }

  replace(items: Item[]): void {
    this.rows.set(items.map((item) => ({ item: { ...item }, problem: "" })));
    for (const row of this.rows.get()) this.#examine(row);
  }

  add(): void {
    const row = { item: this.options.create(), problem: "" };
    this.rows.set(this.options.addsFirst ? [row, ...this.rows.get()] : [...this.rows.get(), row]);
    this.#focus(this.rows.get().indexOf(row), "select, input.text");
  }

  /** Shows what is wrong, if anything is. */
  isAcceptable(): boolean {
    const wrong = this.rows.get().findIndex(({ item }) => this.options.check?.(item));
    if (wrong < 0) return true;
    this.#examine(this.rows.get()[wrong]);
    this.#focus(wrong, "input.text");
    return false;
  }

  render() {
    const { columns } = this.options;
    const rows = this.rows.get();
    if (rows.length === 0) return html`<p class="empty muted">There are none yet. Choose Add.</p>`;
    return html`
      <table>
        <thead><tr>${columns.map(({ title }) => html`<th>${title}</th>`)}<td></td></tr></thead>
        ${repeat(
          rows,
          (row) => row,
          (row, index) => html`
            <tbody>
              <tr>
                ${columns.map((column) => html`<td class=${typeof column.kind === "string" ? column.kind : "choice"}>${this.#renderCell(row, column, index)}</td>`)}
                <td class="buttons">
                  ${iconButton("up", `Move up ${index + 1}`, () => this.#move(index, -1))}
                  ${iconButton("down", `Move down ${index + 1}`, () => this.#move(index, 1))}
                  ${iconButton("close", `Remove ${index + 1}`, () => this.#remove(index))}
                </td>
              </tr>
              ${row.problem ? html`<tr><td class="problem" colspan=${columns.length + 1}><span role="status">${row.problem}</span></td></tr>` : nothing}
            </tbody>
          `,
        )}
      </table>
    `;
  }

  #renderCell(
    row: { item: Item; problem: string },
    { key, title, kind, placeholder }: EditorColumn<Item>,
    index: number,
  ) {
    const label = `${title} ${index + 1}`;
    const value = row.item[key];
    const edit = ({ target }: Event) => {
      const input = target as HTMLInputElement;
      row.item = { ...row.item, [key]: kind === "check" ? input.checked : input.value };
      this.#examine(row, false);
    };
    if (kind === "check")
      return html`<input type="checkbox" aria-label=${label} .checked=${live(Boolean(value))} @input=${edit} />`;
    if (kind === "colour") return html`<input type="color" aria-label=${label} .value=${live(value)} @input=${edit} />`;
    if (typeof kind === "function") {
      const choices = Object.entries(kind(row.item));
      return html`<select aria-label=${label} @input=${edit}>${choices.map(([name, text]) => html`<option value=${name} .selected=${live(name === value)}>${text}</option>`)}</select>`;
    }
    const style = kind === "text" ? (this.options.style?.(row.item) ?? "") : "";
    return html`<input class="text" aria-label=${label} placeholder=${placeholder ?? nothing} spellcheck="false" autocomplete="off" .style=${style} .value=${live(value)} @input=${edit} />`;
  }

  /** A row that is being typed is not yet scolded for what it lacks. */
  async #examine(row: { item: Item; problem: string }, isStrict = true): Promise<void> {
    const { item } = row;
    this.rows.set([...this.rows.get()]);
    const problem = (isStrict && this.options.check?.(item)) || ((await this.options.warn?.(item)) ?? "");
    if (row.item !== item) return;
    row.problem = problem;
    this.rows.set([...this.rows.get()]);
  }

  #move(index: number, step: number): void {
    const rows = this.rows.get();
    if (!rows[index + step]) return;
    this.rows.set(rows.with(index, rows[index + step]).with(index + step, rows[index]));
    this.#focus(index + step, `.buttons > :nth-child(${step < 0 ? 1 : 2})`);
  }

  #remove(index: number): void {
    this.rows.set(this.rows.get().toSpliced(index, 1));
    this.#focus(Math.min(index, this.rows.get().length - 1), ".buttons > :last-child");
  }

  #focus(index: number, selector: string): void {
    requestAnimationFrame(() => {
      const dialog = document.querySelector("dialog.list-editor");
      const row = dialog?.querySelectorAll("tbody")[index];
      (row?.querySelector<HTMLElement>(selector) ?? dialog?.querySelector<HTMLElement>(".add"))?.focus();
    });
  }
}

/** Undefined if it is cancelled. With `isAdding` it opens on a new row. */
export function editList<Item>(options: ListEditor<Item>, isAdding = false): Promise<Item[] | undefined> {
  const editor = new Editor(options);
  const { title, hint, defaults } = options;
  if (isAdding) editor.add();
  return showDialog<Item[]>(
    title,
    (close) => {
      const submit = (event: Event) => {
        event.preventDefault();
        if (editor.isAcceptable()) close(editor.rows.get().map(({ item }) => item));
      };
      return html`
        <form @submit=${submit}>
          <p class="muted">${hint}</p>
          <div class="rows">${editor.render()}</div>
          <div class="actions">
            <button type="button" class="add" @click=${() => editor.add()}>Add</button>
            ${defaults ? html`<button type="button" @click=${() => editor.replace(defaults)}>Restore defaults</button>` : nothing}
            <span class="spacer"></span>
            <button type="button" @click=${() => close()}>Cancel</button>
            <button class="primary" autofocus>OK</button>
          </div>
        </form>
      `;
    },
    "list-editor",
  );
}
