import { MUTED } from "../data/text";
import { Wanted } from "../registry/interest";
import { Protocol } from "../registry/protocol";
import { Keyed, key } from "../state/keyed";
import { Cursor } from "./cursor";
import { areFaultsWanted, reportFailure } from "./expert";
import { Frame } from "./frame";
import { Failure, Layer } from "./layer";

/**
 * A costly structure within a message, such as a certificate, that is read only when the pass wants something of it.
 * Reading it may add fields and expert items, and nothing else: no state, notes, Info text or handoffs. If it is
 * malformed the frame is marked, and the message around it goes on.
 */
export class OnDemand {
  private owners: Protocol[] = [];
  private lastHost: i32 = -1;
  /** Used as a set, of hashes. */
  private readonly wellFormed: Keyed<OnDemand> = new Keyed<OnDemand>();

  /** `names` are those of all the protocols whose fields `readAll` may add. */
  constructor(
    private readonly readAll: (packet: Cursor) => void,
    private readonly names: string[],
  ) {}

  read(packet: Cursor): void {
    if (Layer.failure) return;
    if (this.isWanted()) this.readAside(packet);
    else if (areFaultsWanted()) {
      if (Wanted.columns) this.checkOnce(packet);
      else this.readAside(packet);
    }
  }

  /** Returns whether it is well formed. */
  private readAside(packet: Cursor): bool {
    const depth = Layer.depth;
    const fuel = Layer.fuel;
    const info = Frame.info;
    Frame.info = MUTED;
    this.readAll(packet.rest());
    const failure = Layer.failure;
    Layer.failure = Failure.None;
    if (failure) reportFailure(this.owners[0], failure);
    Frame.info = info;
    Layer.depth = depth;
    Layer.fuel = fuel;
    return !failure;
  }

  /** A load stores only whether it is malformed, and servers send the same certificates again and again. */
  private checkOnce(packet: Cursor): void {
    const hash = key().number(packet.remaining).bytes(packet.bytesAt(0)).hash;
    if (this.wellFormed.get(key().number(hash))) return;
    if (this.readAside(packet)) this.wellFormed.set(key().number(hash), this);
  }

  private isWanted(): bool {
    if (this.lastHost !== Layer.protocolId) this.noteHost();
    for (let i = 0; i < this.owners.length; i++) if (this.owners[i].isWanted) return true;
    return Wanted.tree;
  }

  /** A sweep for one of its fields has to know where they can be, though the first pass has read none. */
  private noteHost(): void {
    this.lastHost = Layer.protocolId;
    for (let i = this.owners.length; i < this.names.length; i++) this.owners.push(Protocol.named(this.names[i])!);
    for (let i = 0; i < this.owners.length; i++) this.owners[i].hosts.add(Layer.protocolId);
  }
}
