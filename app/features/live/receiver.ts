import type { CaptureCounts, HelperMessage, PageMessage, RefusalCause } from "../../../asm/host/live-messages";
import { GatedSocket } from "./gate";

/** The pauses before each attempt to take up a broken connection again. */
const RETRY_MILLISECONDS = [50, 200, 500, 1000, 1000, 2000, 2000];
const NO_ANSWER = "The helper does not answer. Start baleen again, and open the address that it prints.";

export type Started = Extract<HelperMessage, { type: "started" }>;
export type Refused = Extract<HelperMessage, { type: "refused" }>;

export interface Progress {
  counts: CaptureCounts;
  reconnecting: boolean;
}

/** Brings one capture's bytes from the helper, each exactly once, over as many sockets as it takes. */
export class Receiver {
  /** The helper's answer to the opening message. */
  readonly answer: Promise<Started | Refused>;
  /** Why the capture ended, unless it was stopped. */
  problem: string | undefined;
  /** Pieces of the key log that the helper follows. They are kept in memory only. */
  readonly keys: string[] = [];
  onProgress: (progress: Progress) => void = () => undefined;

  #socket: GatedSocket;
  #answer: (answer: Started | Refused) => void = () => undefined;
  #wake: () => void = () => undefined;
  readonly #arrived: Uint8Array[] = [];
  #received: number;
  #counts: CaptureCounts = { packets: 0, bytes: 0, droppedByHelper: 0 };
  #id: string | undefined;
  #attempts = 0;
  #stopping = false;
  #ended = false;

  constructor(
    private readonly gate: MessagePort,
    opening: Extract<PageMessage, { type: "start" | "resume" }>,
  ) {
    this.#received = opening.type === "resume" ? opening.offset : 0;
    this.answer = new Promise((resolve) => {
      this.#answer = resolve;
    });
    this.#socket = this.#connect(opening);
  }

  /** The helper forgets a chunk once the next is asked for. If the caller gives up, the capture is stopped. */
  async *chunks(offset: number): AsyncIterable<Uint8Array> {
    let stored = offset;
    try {
      while (this.#arrived.length > 0 || !this.#ended) {
        const chunk = this.#arrived.shift();
        if (chunk) {
          yield chunk;
          stored += chunk.length;
          this.#socket.send({ type: "stored", offset: stored });
        } else {
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
        }
      }
    } finally {
      this.stop();
      this.#ended = true;
      this.#socket.close();
    }
  }

  stop(): void {
    this.#stopping = true;
    this.#socket.send({ type: "stop" });
  }

  #connect(opening: PageMessage): GatedSocket {
    return new GatedSocket(this.gate, opening, {
      message: (message) => this.#hear(message),
      bytes: (bytes) => {
        this.#received += bytes.length;
        this.#arrived.push(bytes);
        this.#wake();
      },
      lost: () => this.#reconnect(),
    });
  }

  #hear(message: HelperMessage): void {
    if (message.type === "refused") this.#fail(message.cause, message.message);
    if (message.type === "started") {
      this.#id = message.id;
      this.#attempts = 0;
      this.#answer(message);
      if (this.#stopping) this.stop();
    }
    if (message.type === "keys") this.keys.push(message.text);
    if ("counts" in message) this.#counts = message.counts;
    this.onProgress({ counts: this.#counts, reconnecting: false });
    if (message.type === "ended") this.#end(message.problem);
  }

  #reconnect(): void {
    const id = this.#id;
    const pause = RETRY_MILLISECONDS[this.#attempts++];
    if (this.#ended) return;
    if (id === undefined || pause === undefined) {
      this.#fail("other", NO_ANSWER);
      return;
    }
    this.onProgress({ counts: this.#counts, reconnecting: true });
    setTimeout(() => {
      if (!this.#ended) this.#socket = this.#connect({ type: "resume", id, offset: this.#received });
    }, pause);
  }

  #fail(cause: RefusalCause, message: string): void {
    this.#socket.close();
    this.#answer({ type: "refused", cause, message });
    this.#end(message);
  }

  #end(problem: string | undefined): void {
    this.problem = problem;
    this.#ended = true;
    this.#wake();
  }
}
