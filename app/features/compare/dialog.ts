import "./compare.css";
import { signal } from "@lit-labs/signals";
import { html, nothing } from "lit";
import { linesOf } from "../../state/details";
import type { Session } from "../../state/session";
import { showDialog } from "../../widgets/dialog";
import { counted, formatCount } from "../../widgets/format";
import { align, type Pair } from "./align";

const MOST_LINES = 3000;

/** Marks a label from the word at which it parts from the other. */
function renderDifferent(label: string, other = "") {
  let same = 0;
  while (same < label.length && label[same] === other[same]) same++;
  const start = label.lastIndexOf(" ", same - 1) + 1;
  return html`${label.slice(0, start)}<mark>${label.slice(start)}</mark>`;
}

function renderPair({ sides, depth, differs }: Pair) {
  const labels = sides.map((line) => line?.node.label);
  const cell = (label: string | undefined, side: number) =>
    html`<td .style=${`--depth: ${depth}`}>${label && differs && depth > 0 ? renderDifferent(label, labels[1 - side]) : label}</td>`;
  return html`<tr class=${depth === 0 ? "protocol" : nothing}>${labels.map(cell)}</tr>`;
}

export async function showComparison(session: Session): Promise<void> {
  const engine = await session.engine;
  const frames = [...(await session.selection.frames())];
  const packets = await Promise.all(frames.map((frame) => engine.packet({ frame })));
  const [left, right] = packets.map((packet) => linesOf(packet?.details.tree ?? []));
  const pairs = align(left, right);
  const differences = pairs.filter(({ differs, depth }) => differs && depth > 0).length;
  const onlyDifferences = signal(true);
  await showDialog(
    `Packets ${frames.join(" and ")}`,
    () => {
      const shown = pairs.filter(({ holdsDifference }) => holdsDifference || !onlyDifferences.get());
      return html`
        <label class="option">
          <input type="checkbox" checked autofocus @change=${() => onlyDifferences.set(!onlyDifferences.get())} />
          Only the ${counted(differences, "difference")}
        </label>
        <div class="lines" tabindex="0" role="group" aria-label="Fields">
          <table>
            <thead><tr>${frames.map((frame) => html`<th>Packet ${frame}</th>`)}</tr></thead>
            <tbody>${shown.slice(0, MOST_LINES).map(renderPair)}</tbody>
          </table>
        </div>
        ${shown.length > MOST_LINES ? html`<p class="muted">Only the first ${formatCount(MOST_LINES)} lines are shown.</p>` : nothing}
      `;
    },
    "compare",
  );
}
