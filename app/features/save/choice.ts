// Which packets to save or export.
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { Annotation } from "../../../asm/abi/annotations";
import type { Session } from "../../state/session";
import { formatCount } from "../../widgets/format";

type Which = "All" | "Displayed" | "Marked" | "Selected" | "Range";

/** "1-10, 15, 20-". @throws Error with what is wrong */
function framesInRange(text: string, count: number): Uint32Array {
  const chosen = new Uint8Array(count + 1);
  for (const part of text
    .replace(/\s*[-–]\s*/g, "-")
    .split(/[\s,;]+/)
    .filter(Boolean)) {
    const [, from, dash, to] = /^(\d*)(-?)(\d*)$/.exec(part) ?? [];
    const [first, last] = [Number(from || 1), Number(dash ? to || count : from)];
    if (from === undefined || !(first >= 1 && first <= last && first <= count)) {
      throw new Error(`“${part}” is not a range of packets from 1 to ${formatCount(count)}.`);
    }
    chosen.fill(1, first, last + 1);
  }
  const frames = new Uint32Array(count);
  let found = 0;
  for (let frame = 1; frame <= count; frame++) if (chosen[frame]) frames[found++] = frame;
  if (found === 0) throw new Error("Give a range, such as 1-10, 15, 20-.");
  return frames.slice(0, found);
}

export class PacketChoice {
  readonly which;
  readonly #range = signal("");

  constructor(
    private readonly session: Session,
    first: Which,
  ) {
    this.which = signal(session.selection.count > 1 ? "Selected" : first);
  }

  /** Displayed and selected ones are in the order of the list. Undefined for all. */
  async frames(): Promise<Uint32Array | undefined> {
    const { session } = this;
    const which = this.which.get();
    if (which === "Displayed") return (await session.engine).framesAt([[0, Infinity]]);
    if (which === "Marked") return session.annotations.framesWith(Annotation.Marked);
    if (which === "Selected") return session.selection.frames();
    return which === "Range" ? framesInRange(this.#range.get(), session.status.get().frames) : undefined;
  }

  render() {
    const { status, annotations, selection } = this.session;
    const { frames, displayed } = status.get();
    const counts = {
      All: frames,
      Displayed: displayed,
      Marked: annotations.count(Annotation.Marked),
      Selected: selection.count,
    };
    const radio = (which: Which, count?: number) => html`
      <input type="radio" name="which" ?disabled=${count === 0} .checked=${this.which.get() === which} @change=${() => this.which.set(which)} />
      ${which} ${count === undefined ? nothing : html`<span class="muted">${formatCount(count)}</span>`}
    `;
    const type = ({ target }: Event) => {
      this.#range.set((target as HTMLInputElement).value);
      this.which.set("Range");
    };
    return html`
      <fieldset>
        <legend>Packets</legend>
        ${Object.entries(counts).map(([which, count]) => html`<label class="option">${radio(which as Which, count)}</label>`)}
        <div class="range">
          <label class="option">${radio("Range")}</label>
          <input class="text" aria-label="Packet numbers" placeholder="1-10, 15, 20-" autocomplete="off" @input=${type} />
        </div>
      </fieldset>
    `;
  }
}
