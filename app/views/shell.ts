import "./shell.css";
import "./menu-bar";
import "./start-page";
import "./workbench";
import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { dismiss, type Notice, notices } from "../state/notices";
import { currentSession } from "../state/workspace";
import { View } from "../widgets/element";
import { icon, iconButton } from "../widgets/icon";

function renderNotice(notice: Notice) {
  const { kind, text, action } = notice;
  const act = () => {
    dismiss(notice);
    return action?.run();
  };
  return html`
    <div class="notice ${kind}" role=${kind === "info" ? "status" : "alert"}>
      ${icon(kind === "info" ? "info" : "warning")}
      <span>${text}</span>
      ${action ? html`<button @click=${act}>${action.title}</button>` : nothing}
      ${iconButton("close", "Dismiss", () => dismiss(notice))}
    </div>
  `;
}

class Shell extends View {
  override render() {
    const session = currentSession.get();
    document.title = session ? `${session.name} – Baleen` : "Baleen";
    return html`
      <header>
        <img src="./icon.svg" alt="" width="18" height="18" />
        <bl-menu-bar></bl-menu-bar>
        ${session ? html`<h1 class="clipped">${session.name}</h1>` : nothing}
      </header>
      <main>
        ${notices.get().map(renderNotice)}
        ${session ? keyed(session, html`<bl-workbench .session=${session}></bl-workbench>`) : html`<bl-start-page></bl-start-page>`}
      </main>
    `;
  }
}

customElements.define("bl-shell", Shell);
