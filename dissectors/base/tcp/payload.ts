// Hands a segment's bytes to its direction's stream.
import {
  ColumnGroup,
  Cursor,
  channel,
  Dissector,
  Frame,
  OrderedStream,
  ReassemblyFields,
  remember,
  StreamKind,
} from "../../../asm/core";
import { tcpPorts } from "../tables";
import { Analysis, Finding, SENT_AGAIN } from "./analysis";
import { Connection } from "./connection";
import { Flag, Segment, tcp } from "./header";

const PAYLOAD = tcp.bytes("payload", "Payload");
const RESET_CAUSE = tcp.string("reset_cause", "Reset cause");
const REASSEMBLE = tcp.toggle("desegment_tcp_streams", "Reassemble messages that span segments", true);
const REORDER = tcp.toggle("reassemble_out_of_order", "Reassemble segments that come out of order", false);

const followed = channel("tcp");

function choose(packet: Cursor): Dissector | null {
  return tcpPorts.findByPorts(packet);
}

const reassembly = new ReassemblyFields(tcp, "segment", "Reassembled TCP");
reassembly.pieces.indexed(ColumnGroup.Flags);
const streams = new StreamKind(reassembly, choose);
streams.segmentData = tcp.bytes("segment_data", "Segment data");
streams.messageSize = tcp.uint32("pdu.size", "Message size").generated();
streams.partialNote = " [TCP segment of a reassembled PDU]";

export function dissectPayload(packet: Cursor, segment: Segment, analysis: Analysis, connection: Connection): void {
  const closes = segment.has(Flag.Fin);
  if (packet.remaining === 0 && !closes) return;
  if (segment.has(Flag.Reset)) {
    // RFC 1122, section 4.2.2.12.
    packet.readRest(RESET_CAUSE);
    return;
  }
  if (PAYLOAD.wanted) packet.rest().readRest(PAYLOAD);
  if (analysis.has(Finding.KeepAlive)) return;
  streams.reassembles = REASSEMBLE.on;
  const sender = connection.sender(Frame.direction);
  const sequence = segment.sequence + u32(segment.has(Flag.Syn));
  followed.offerStream(packet, Frame.conversation.index, -1, sequence);
  if (!REORDER.on || !REASSEMBLE.on || Frame.quoted) {
    sender.stream.receive(streams, packet, sequence, closes, analysis.has(SENT_AGAIN | Finding.OutOfOrder));
    return;
  }
  if (Frame.firstPass) {
    if (!sender.ordered) sender.ordered = OrderedStream.create(sender.base + sender.rebase + 1);
    // What the other side has acknowledged will not be sent again.
    const receiver = connection.sender(1 - Frame.direction);
    if (receiver.hasAcknowledged) sender.ordered!.giveUpBefore(receiver.lastAck, sequence);
  }
  const ordered = remember(sender.ordered);
  if (ordered) ordered.receive(streams, packet, sequence, closes);
}
