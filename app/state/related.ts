import { computed, signal } from "@lit-labs/signals";
import { FieldType } from "../../asm/abi/fields";
import { conversationOf } from "./expressions";
import { latestOnly } from "./latest";
import type { Session } from "./session";

/** The sign of a frame that the selected one links to, by the name of the link. */
const SIGNS: [RegExp, string][] = [
  [/(^|\.)(next|prev)_/, "·"],
  [/(response_to|request_in|resp_to|request_frame|reqframe)$/, "→"],
  [/(response_in|resp_in|reply_in|repframe)$/, "←"],
  [/duplicate_ack_frame$/, "✓✓"],
  [/acks_frame$/, "✓"],
  [/./, "•"],
];

/** How the packets in the list relate to the selected one. */
export class Related {
  /** The frames of its conversation, in order. */
  readonly #conversation = signal<{ key: string; frames: Uint32Array }>({ key: "", frames: new Uint32Array() });

  readonly #signs = computed(() => {
    const signs = new Map<number, string>();
    const { packet, allLines } = this.session.details;
    for (const { node } of allLines.get()) {
      const sign = node.type === FieldType.FrameNumber && SIGNS.find(([name]) => name.test(node.name))?.[1];
      if (sign && !/[←→]/.test(signs.get(Number(node.value)) ?? "")) signs.set(Number(node.value), sign);
    }
    const all = new Set(signs.values());
    if (all.has("→") || all.has("←")) signs.set(packet.get()?.frame ?? 0, all.has("→") ? "←" : "→");
    return signs;
  });

  readonly #filter = computed(() => conversationOf(this.session.details.packet.get()));
  /** Loading has better uses for the engine's time. */
  readonly #key = computed(() =>
    this.session.loading.get() ? "" : `${this.session.generation.get()} ${this.#filter.get()}`,
  );

  constructor(private readonly session: Session) {}

  signOf(frame: number): string | undefined {
    return this.#signs.get().get(frame);
  }

  /** Where a frame stands in the conversation; "other" is one between its frames. */
  placeOf(frame: number): "first" | "inner" | "last" | "only" | "other" | undefined {
    const { key, frames } = this.#conversation.get();
    if (key !== this.#key.get()) this.#fetch();
    const [first, last] = [frames[0], frames[frames.length - 1]];
    if (key !== this.#key.get() || !(frame >= first && frame <= last)) return undefined;
    if (frame === first) return frame === last ? "only" : "first";
    if (frame === last) return "last";
    let [low, high] = [0, frames.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (frames[middle] < frame) low = middle + 1;
      else high = middle;
    }
    return frames[low] === frame ? "inner" : "other";
  }

  readonly #fetch = latestOnly(async () => {
    const [key, filter] = [this.#key.get(), this.#filter.get()];
    if (key === this.#conversation.get().key) return;
    let frames: Uint32Array = new Uint32Array();
    try {
      if (key && filter) frames = await (await this.session.engine).framesMatching(filter);
    } finally {
      this.#conversation.set({ key, frames });
    }
  });
}
