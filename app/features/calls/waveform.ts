import { html, type PropertyDeclarations } from "lit";
import { View } from "../../widgets/element";
import { colourOf, watchCanvas } from "../../widgets/palette";

/** Quiet speech is drawn larger, but noise below this level is not blown up. */
const LEAST_FULL_SCALE = 2048;

class Waveform extends View {
  static override properties: PropertyDeclarations = { samples: { attribute: false }, colour: {} };
  declare samples: Int16Array;
  /** A design token. */
  declare colour: string;

  override connectedCallback(): void {
    super.connectedCallback();
    watchCanvas(this, this.whileConnected, () => this.#draw());
  }

  override render() {
    return html`<canvas aria-hidden="true"></canvas>`;
  }

  /** For each column of pixels, a line from its lowest sample to its highest. */
  #draw(): void {
    const canvas = this.querySelector("canvas");
    const context = canvas?.getContext("2d");
    if (!canvas || !context) return;
    canvas.width = Math.round(this.clientWidth * devicePixelRatio);
    canvas.height = Math.round(this.clientHeight * devicePixelRatio);
    const { samples } = this;
    const perColumn = samples.length / canvas.width;
    const columns = Array.from({ length: canvas.width }, (_, column) => {
      let [low, high] = [0, 0];
      for (let at = Math.floor(column * perColumn); at < Math.min((column + 1) * perColumn, samples.length); at++) {
        low = Math.min(low, samples[at]);
        high = Math.max(high, samples[at]);
      }
      return { low, high };
    });
    const peak = columns.reduce((most, { low, high }) => Math.max(most, -low, high), LEAST_FULL_SCALE);
    const middle = Math.floor(canvas.height / 2);
    const scale = (0.9 * middle) / peak;
    context.fillStyle = colourOf(this.colour);
    for (const [column, { low, high }] of columns.entries())
      context.fillRect(column, middle - high * scale, 1, Math.max((high - low) * scale, 1));
  }
}

customElements.define("bl-waveform", Waveform);
