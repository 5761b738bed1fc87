import "./start-page.css";
import { html } from "lit";
import { slots } from "../state/slots";
import { View } from "../widgets/element";
import { icon } from "../widgets/icon";

class StartPage extends View {
  override render() {
    return html`
      <div class="page">
        <div class="masthead">
          <img src="./icon.svg" alt="" width="48" height="48" />
          <div>
            <h1>Baleen</h1>
            <p class="muted">A packet analyzer that speaks Wireshark’s filters.</p>
          </div>
        </div>
        ${slots.start.render()}
        <p class="promise muted">${icon("lock")} Captures are read on this computer. Nothing is uploaded.</p>
      </div>
    `;
  }
}

customElements.define("bl-start-page", StartPage);
