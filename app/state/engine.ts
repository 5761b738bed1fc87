import { type Remote, transfer, wrap } from "comlink";
import engineUrl from "../../dist/engine.wasm?url";
import { sweepScratchFiles } from "../storage/scratch";
import type { Engine, StartEngine } from "../worker/engine";
import type { ReaderService } from "../worker/reader";

/** How long a worker gets to close its files before it is ended regardless. */
const CLOSING_GRACE = 1000;

let compiled: Promise<WebAssembly.Module> | undefined;
let spare: Workers | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(engineUrl);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  // Some static hosts do not know the type that streaming compilation insists on.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** The two workers behind one capture. Ending them is what frees its memory. */
export class Workers {
  readonly #engine = new Worker(new URL("../worker/engine.ts", import.meta.url), { type: "module" });
  readonly #reader = new Worker(new URL("../worker/reader.ts", import.meta.url), { type: "module" });

  readonly reader = wrap<ReaderService>(this.#reader);

  /** Rejects when a worker does not load, or throws outside any call. */
  readonly failure = new Promise<never>((_, reject) => {
    for (const worker of [this.#engine, this.#reader]) {
      worker.addEventListener("error", (event) => reject(new Error(event.message || "a script did not load")));
    }
  });

  readonly engine: Promise<Remote<Engine>> = Promise.race([this.#start(), this.failure]).catch((error: Error) => {
    compiled = undefined;
    if (spare === this) spare = undefined;
    throw new Error(`The engine did not start (${error.message}). Reload the page, in a current browser.`);
  });

  async end(): Promise<void> {
    const closed = this.engine.then((engine) => engine.close()).catch(() => undefined);
    await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, CLOSING_GRACE))]);
    this.#engine.terminate();
    this.#reader.terminate();
    await sweepScratchFiles();
  }

  async #start(): Promise<Remote<Engine>> {
    const { port1, port2 } = new MessageChannel();
    this.reader.serveFiles(transfer(port1, [port1]));
    compiled ??= compile();
    return wrap<StartEngine>(this.#engine)(await compiled, transfer(port2, [port2]));
  }
}

/** Starts the next capture's workers ahead of time, so that its first rows wait for nothing but the file. */
export function warmEngine(): void {
  spare ??= new Workers();
  // If the server has gone, that matters only once another capture is opened, which tries again.
  spare.engine.catch(() => undefined);
}

export function takeWorkers(): Workers {
  const workers = spare ?? new Workers();
  spare = undefined;
  return workers;
}
