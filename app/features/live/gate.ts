// The helper's token stays in the page, since plugins run in the engine's worker. The worker gets a gate: a port
// through which it can receive one capture, and do nothing else.
import type { CaptureSettings, HelperMessage, PageMessage } from "../../../asm/host/live-messages";
import { type HelperAddress, HelperSocket, type SocketEvents } from "./socket";

/** What passes a connection's port. Null closes it. */
type Relayed = HelperMessage | Uint8Array | null;

/** In the page: a gate for starting a capture with these settings, or for taking up the one with this id. */
export function openGate(address: HelperAddress, allowed: CaptureSettings | string, closed: AbortSignal): MessagePort {
  let settings = typeof allowed === "string" ? undefined : allowed;
  let id = typeof allowed === "string" ? allowed : undefined;
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: asked, ports: [port] }: MessageEvent<PageMessage>) => {
    const resumed = asked.type === "resume" && id !== undefined ? { ...asked, id } : undefined;
    const opening: PageMessage | undefined = settings ? { type: "start", settings } : resumed;
    settings = undefined;
    if (!opening) return port.postMessage(null);
    const socket = new HelperSocket(address, opening, {
      message(message) {
        if (message.type === "started") id = message.id;
        port.postMessage(message);
      },
      bytes: (bytes) => port.postMessage(bytes, [bytes.buffer]),
      lost: () => port.postMessage(null),
    });
    closed.addEventListener("abort", () => socket.close());
    port.onmessage = ({ data }: MessageEvent<PageMessage | null>) => {
      if (data === null) socket.close();
      else if (data.type === "stored" || data.type === "stop") socket.send(data);
    };
  };
  return port2;
}

/** In the worker: a `HelperSocket`, by way of a gate. */
export class GatedSocket {
  readonly #port: MessagePort;

  constructor(gate: MessagePort, opening: PageMessage, events: Required<SocketEvents>) {
    const { port1, port2 } = new MessageChannel();
    gate.postMessage(opening, [port2]);
    port1.onmessage = ({ data }: MessageEvent<Relayed>) => {
      if (data === null) events.lost();
      else if (data instanceof Uint8Array) events.bytes(data);
      else events.message(data);
    };
    this.#port = port1;
  }

  send(message: PageMessage): void {
    this.#port.postMessage(message);
  }

  close(): void {
    this.#port.onmessage = null;
    this.#port.postMessage(null);
  }
}
