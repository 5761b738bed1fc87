import "./workbench.css";
import "./bytes-pane";
import "./details-tree";
import "./filter-bar";
import "./packet-list";
import "./status-bar";
import { html, nothing } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { isEnabled, type Placement, placedAt, runCommand, shortcutOf } from "../state/commands";
import { Setting } from "../state/settings";
import { slots } from "../state/slots";
import { icon, iconButton } from "../widgets/icon";
import { type SplitOptions, split } from "../widgets/split";
import { tabs } from "../widgets/tabs";
import { StagedView } from "./session-view";

const LIST: SplitOptions = { label: "Resize the list", direction: "column", share: new Setting("listShare", 54) };
const TREE: SplitOptions = { label: "Resize the details", direction: "row", share: new Setting("treeShare", 58) };
const DOCK: SplitOptions = { label: "Resize the panel", direction: "row", share: new Setting("packetsShare", 58) };

function renderTool({ command, separated }: Placement) {
  const shortcut = shortcutOf(command);
  return html`
    ${separated ? html`<span class="gap"></span>` : nothing}
    <button
      class="icon"
      aria-label=${command.title}
      aria-pressed=${command.checked?.() ?? nothing}
      title=${shortcut ? `${command.title} (${shortcut})` : command.title}
      ?disabled=${!isEnabled(command)}
      @click=${() => runCommand(command)}
    >${command.icon && icon(command.icon)}</button>
  `;
}

class Workbench extends StagedView {
  override render() {
    const { session } = this;
    const packet = split(
      TREE,
      html`<bl-details-tree .session=${session}></bl-details-tree>`,
      html`<bl-bytes-pane .session=${session}></bl-bytes-pane>`,
    );
    const packets = split(LIST, html`<bl-packet-list .session=${session}></bl-packet-list>`, packet);
    return html`
      <div class="tools">
        ${placedAt("toolbar").map(renderTool)}
        <bl-filter-bar .session=${session}></bl-filter-bar>
        ${slots.besideFilter.render()}
      </div>
      ${slots.aboveList.render()}
      ${split(DOCK, packets, this.#renderDock())}
      <bl-status-bar .session=${session}></bl-status-bar>
    `;
  }

  #renderDock() {
    const { panels } = this.session;
    const [all, current] = [panels.all.get(), panels.current.get()];
    if (!current) return undefined;
    const titles = all.map(({ title }) => title);
    return html`
      <div class="dock">
        ${tabs("Panels", titles, all.indexOf(current), (index) => panels.current.set(all[index]))}
        ${iconButton("close", "Close panel", () => panels.close(current))}
        ${repeat(
          all,
          (panel) => panel,
          (panel) =>
            html`<div role="tabpanel" aria-label=${panel.title} ?hidden=${panel !== current}>${panel.render()}</div>`,
        )}
      </div>
    `;
  }
}

customElements.define("bl-workbench", Workbench);
