// What follows a successful CONNECT (RFC 9110, section 9.3.6).
import {
  Bytes,
  Conversation,
  Cursor,
  Dissector,
  Frame,
  Framing,
  handOffAsData,
  kept,
  rememberDissector,
} from "../../../asm/core";
import { tcpPorts } from "../../base/tables";
import { http } from "./fields";

const HOST = http.string("proxy_connect_host", "Tunnel to host");
const PORT = http.uint16("proxy_connect_port", "Tunnel to port");

@unmanaged
class Tunnel {
  host: Bytes;
  inner: Conversation;
}

/** The conversation's `context` is its tunnel. */
function currentTunnel(): Tunnel {
  return changetype<Tunnel>(Frame.conversation.context);
}

/** For the first pass, within the inner conversation. */
function choose(packet: Cursor): Dissector | null {
  const claimed = Frame.conversation.dissector;
  if (claimed) return claimed;
  const byPort = tcpPorts.find(Frame.conversation.serverPort);
  return byPort && byPort.wouldAccept(packet) ? byPort : tcpPorts.findByGuess(packet);
}

function enter(): Conversation {
  const outer = Frame.conversation;
  Frame.conversation = currentTunnel().inner;
  if (Frame.firstPass) Frame.conversation.gaps = outer.gaps;
  return outer;
}

/** The inner protocol's messages are the tunnel's, so that TCP reassembles them. */
function measure(packet: Cursor): i32 {
  const outer = enter();
  const conversation = Frame.conversation;
  const inner = Framing.offset > 0 ? conversation.dissector : choose(packet);
  conversation.claim(inner, conversation.claimant);
  const measureInner = inner ? inner.measure : null;
  const length = measureInner ? measureInner(packet) : packet.remaining;
  Frame.conversation = outer;
  return length;
}

function dissect(packet: Cursor): void {
  packet.addBytes(HOST, currentTunnel().host);
  packet.add(PORT, currentTunnel().inner.serverPort);
  packet.info.add("Tunnelled data");
  packet.coverPayload();
  const outer = enter();
  const inner = rememberDissector(Frame.conversation.dissector);
  if (inner) inner.call(packet);
  else handOffAsData(packet);
  Frame.conversation = outer;
}

const dissector = http.dissector(dissect).called("http.tunnel").framedBy(measure);

/** For the first pass. `authority` is a host and a port. */
export function startTunnel(authority: Bytes): void {
  let colon = authority.length - 1;
  while (colon > 0 && authority.at(colon) !== 0x3a) colon--;
  const tunnel = kept<Tunnel>();
  tunnel.host = colon > 0 ? authority.slice(0, colon).keep() : authority;
  tunnel.inner = Frame.conversation.nest();
  tunnel.inner.serverPort = i32(max(authority.slice(colon + 1).toNumber(), 0)) & 0xffff;
  Frame.conversation.context = changetype<usize>(tunnel);
  Frame.conversation.claim(dissector);
}
