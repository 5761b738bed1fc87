// TCP (RFC 9293).
import { ColumnGroup, Cursor, ExpertGroup, Frame, remember, Severity, Text, temporary } from "../../../asm/core";
import { Checksum } from "../checksum";
import { ipProtocols } from "../tables";
import { Analysis, analyse } from "./analysis";
import { describeAnalysis, showAnalysis } from "./analysis-fields";
import { Connection, reopens, Scale, tcpConversations } from "./connection";
import { Flag, NO_WINDOW_SHIFT, Segment, tcp } from "./header";
import { dissectOptions } from "./options";
import { dissectPayload } from "./payload";

export { tcpConversations };

const PORT = tcp.uint16("port", "Source or destination port");
const SOURCE_PORT = tcp.uint16("srcport", "Source port").alias(PORT).indexed(ColumnGroup.Flow);
const DESTINATION_PORT = tcp.uint16("dstport", "Destination port").alias(PORT).indexed(ColumnGroup.Flow);
const STREAM = tcp.uint32("stream", "Stream index").indexed(ColumnGroup.Flow);
const COMPLETENESS = tcp.uint8("completeness", "Conversation completeness").named(`
  1 Incomplete, SYN sent; 3 Incomplete, SYN answered; 7 Incomplete, established; 15 Incomplete, with data
  23 Complete, no data; 39 Complete, no data; 55 Complete, no data
  31 Complete, with data; 47 Complete, with data; 63 Complete, with data; 0-63 Incomplete
`);
const LENGTH = tcp.uint32("len", "Segment length").indexed(ColumnGroup.Lengths);
const SEQUENCE = tcp.uint32("seq", "Sequence number");
const RAW_SEQUENCE = tcp.uint32("seq_raw", "Sequence number (raw)");
const NEXT_SEQUENCE = tcp.uint32("nxtseq", "Next sequence number");
const ACKNOWLEDGMENT = tcp.uint32("ack", "Acknowledgment number");
const RAW_ACKNOWLEDGMENT = tcp.uint32("ack_raw", "Acknowledgment number (raw)");
const HEADER_LENGTH = tcp.uint8("hdr_len", "Header length").unit("bytes").indexed(ColumnGroup.Lengths);
const FLAGS = tcp
  .uint16("flags", "Flags")
  .hex()
  .mask(0x0fff)
  .indexed(ColumnGroup.Flags)
  .bits([
    tcp.flag("flags.res", "Reserved", 0xe00).at(0, 1),
    tcp.flag("flags.ae", "Accurate ECN", 0x100).at(0, 1),
    tcp.flag("flags.cwr", "Congestion window reduced", 0x80).at(1, 1),
    tcp.flag("flags.ece", "ECN echo", 0x40).at(1, 1),
    tcp.flag("flags.urg", "Urgent", Flag.Urgent).at(1, 1),
    tcp.flag("flags.ack", "Acknowledgment", Flag.Ack).at(1, 1),
    tcp.flag("flags.push", "Push", Flag.Push).at(1, 1),
    tcp.flag("flags.reset", "Reset", Flag.Reset).at(1, 1),
    tcp.flag("flags.syn", "Syn", Flag.Syn).at(1, 1),
    tcp.flag("flags.fin", "Fin", Flag.Fin).at(1, 1),
  ]);
const FLAG_LETTERS = tcp.string("flags.str", "Flags as letters").utf8().generated();
const RAW_WINDOW = tcp.uint16("window_size_value", "Window");
const WINDOW = tcp.uint32("window_size", "Calculated window size").generated();
const SCALE = tcp
  .int32("window_size_scalefactor", "Window scale factor")
  .generated()
  .named("-1 Unknown; -2 Not scaled");
const CHECKSUM = new Checksum(tcp, "checksum_bad.expert", true);
const URGENT_POINTER = tcp.uint16("urgent_pointer", "Urgent pointer");
const RELATIVE_TIME = tcp.duration("time_relative", "Time since the stream's first frame");
const DELTA = tcp.duration("time_delta", "Time since the stream's previous frame");

const SYN = tcp.expert("connection.syn", "Asks to open a connection (SYN)", Severity.Chat, ExpertGroup.Sequence);
const SYN_ACK = tcp.expert("connection.synack", "Accepts a connection (SYN, ACK)", Severity.Chat, ExpertGroup.Sequence);
const FIN = tcp.expert("connection.fin", "Has no more to send (FIN)", Severity.Chat, ExpertGroup.Sequence);
const FIRST_FIN = tcp.expert("connection.fin_active", "This side closes first", Severity.Note, ExpertGroup.Sequence);
const SECOND_FIN = tcp.expert("connection.fin_passive", "This side closes second", Severity.Note, ExpertGroup.Sequence);
const RESET = tcp.expert("connection.rst", "Resets the connection (RST)", Severity.Warning, ExpertGroup.Sequence);
const STRAY_ACKNOWLEDGMENT = tcp.expert("ack.nonzero", "An acknowledgment number without the ACK flag", Severity.Note);
const STRAY_POINTER = tcp.expert("urgent_pointer.non_zero", "An urgent pointer without the URG flag", Severity.Note);
const BAD_HEADER_LENGTH = tcp.expert("bogus_header_length", "The header length is less than 20", Severity.Error);
const SHORT = tcp.expert(
  "short_segment",
  "The segment is shorter than its header",
  Severity.Warning,
  ExpertGroup.Malformed,
);

const CHECK_CHECKSUM = tcp.toggle("check_checksum", "Validate the checksum", false);
const ANALYSE = tcp.toggle("analyze_sequence_numbers", "Analyse sequence numbers", true);
const RELATIVE = tcp.toggle("relative_sequence_numbers", "Show relative sequence numbers", true);

const TCP = 6;
const MIN_HEADER = 20;
const FLAG_NAMES = ["FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR", "AE"];

function addFlagNames(text: Text, flags: i32): Text {
  if (text.muted) return text;
  const start = text.length;
  for (let bit = 0; bit < FLAG_NAMES.length; bit++) {
    if (flags & (1 << bit)) text.add(text.length > start ? ", " : "").add(FLAG_NAMES[bit]);
  }
  return text.length > start ? text : text.add("<None>");
}

function flagLetters(flags: i32): Text {
  const letters = Text.create();
  for (let i = 0; i < 12; i++) letters.character(flags & (0x800 >> i) ? "RRRACEUAPRSF".charCodeAt(i) : 0xb7);
  return letters;
}

function peekSegment(packet: Cursor, headerLength: i32): Segment {
  const segment = temporary<Segment>();
  const numbers = packet.u64At(0);
  const control = packet.u32At(8);
  segment.sequence = u32(numbers >> 32);
  segment.acknowledgment = u32(numbers);
  segment.flags = (control >> 16) & 0x0fff;
  segment.window = control & 0xffff;
  segment.length = max(packet.length - headerLength, 0);
  segment.windowShift = NO_WINDOW_SHIFT;
  return segment;
}

function setBases(segment: Segment, connection: Connection): void {
  const sender = connection.sender(Frame.direction);
  const receiver = connection.sender(1 - Frame.direction);
  const isRebased = remember((sender.rebase | receiver.rebase) !== 0);
  segment.sequenceBase = sender.base + (isRebased ? remember(sender.rebase) : 0);
  if (segment.has(Flag.Ack)) segment.acknowledgmentBase = receiver.base + (isRebased ? remember(receiver.rebase) : 0);
}

function readNumbers(packet: Cursor, segment: Segment, isWhole: bool): void {
  const isRelative = RELATIVE.on && ANALYSE.on;
  if (isWhole) packet.add(LENGTH, segment.length);
  packet.addAt(SEQUENCE, segment.sequence - segment.sequenceBase, 4, 4);
  if (isRelative) packet.remark.add(" (relative)");
  packet.read(RAW_SEQUENCE);
  if (isWhole) packet.add(NEXT_SEQUENCE, segment.nextSequence - segment.sequenceBase);
  packet.addAt(ACKNOWLEDGMENT, segment.acknowledgment - segment.acknowledgmentBase, 8, 4);
  if (isRelative && segment.has(Flag.Ack)) packet.remark.add(" (relative)");
  if (segment.acknowledgment !== 0 && !segment.has(Flag.Ack)) packet.report(STRAY_ACKNOWLEDGMENT);
  packet.read(RAW_ACKNOWLEDGMENT);
}

function readFlags(packet: Cursor, segment: Segment, connection: Connection): void {
  packet.read(FLAGS);
  if (packet.describing) addFlagNames(packet.remark.add(" ("), segment.flags).add(")");
  if (segment.has(Flag.Syn)) packet.report(segment.has(Flag.Ack) ? SYN_ACK : SYN);
  if (segment.has(Flag.Reset)) packet.report(RESET);
  if (segment.has(Flag.Fin)) {
    packet.report(FIN);
    const isSecond = remember(connection.sender(1 - Frame.direction).hasClosed);
    if (Frame.firstPass && !isSecond && !Frame.quoted) connection.sender(Frame.direction).hasClosed = true;
    packet.report(isSecond ? SECOND_FIN : FIRST_FIN);
  }
  if (!FLAG_LETTERS.wanted) return;
  packet.enter();
  packet.addBytesAt(FLAG_LETTERS, flagLetters(segment.flags), 12, 2);
  packet.leave();
}

/** Returns the window, scaled. */
function readWindow(packet: Cursor, segment: Segment, connection: Connection): u32 {
  packet.read(RAW_WINDOW);
  const isSyn = segment.has(Flag.Syn);
  const scale = isSyn ? Scale.Unused : i32(remember(connection.sender(Frame.direction).scale));
  const shift = max(scale - Scale.Shifted, 0);
  packet.addAt(WINDOW, segment.window << shift, 14, 2);
  if (!isSyn) packet.addAt(SCALE, scale >= Scale.Shifted ? 1 << shift : -1 - scale, 14, 2);
  return segment.window << shift;
}

function describe(packet: Cursor, segment: Segment, analysis: Analysis, window: u32): void {
  const sequence = segment.sequence - segment.sequenceBase;
  const acknowledgment = segment.acknowledgment - segment.acknowledgmentBase;
  const info = packet.info;
  describeAnalysis(info, analysis);
  info.decimal(Frame.sourcePort).add(" → ").decimal(Frame.destinationPort);
  addFlagNames(info.add(" ["), segment.flags).add("] Seq=").unsigned(sequence);
  if (segment.has(Flag.Ack)) info.add(" Ack=").unsigned(acknowledgment);
  info.add(" Win=").unsigned(window).add(" Len=").decimal(segment.length);
  const title = packet.title;
  if (title.muted) return;
  title.add(", Src Port: ").decimal(Frame.sourcePort).add(", Dst Port: ").decimal(Frame.destinationPort);
  title.add(", Seq: ").unsigned(sequence);
  if (segment.has(Flag.Ack)) title.add(", Ack: ").unsigned(acknowledgment);
  title.add(", Len: ").decimal(segment.length);
}

function addTimes(packet: Cursor): void {
  const conversation = Frame.conversation;
  const delta = remember(Frame.time - conversation.lastTime);
  if (Frame.firstPass && !Frame.quoted) conversation.lastTime = Frame.time;
  const times = packet.slice(0, 0);
  times.openLine("[Timestamps]");
  times.add(RELATIVE_TIME, Frame.time - conversation.firstTime);
  times.add(DELTA, delta);
}

function dissect(packet: Cursor): void {
  Frame.sourcePort = packet.read(SOURCE_PORT);
  Frame.destinationPort = packet.read(DESTINATION_PORT);
  if (packet.captured < 12) {
    // An ICMP error may quote no more than this.
    packet.info.decimal(Frame.sourcePort).add(" → ").decimal(Frame.destinationPort);
    packet.read(SEQUENCE);
    packet.require(8);
    return;
  }
  const headerLength = (packet.u8At(8) >> 4) * 4;
  const segment = peekSegment(packet, headerLength);
  const earlier = Frame.firstPass ? tcpConversations.find() : null;
  const reusesPorts = earlier !== null && reopens(earlier, segment);
  const conversation = tcpConversations.enter(
    reusesPorts && !segment.has(Flag.Ack) ? tcpConversations.start() : earlier,
  );
  const connection = Connection.of(conversation);
  const isWhole = headerLength >= MIN_HEADER && headerLength <= packet.length && !Frame.quoted && !Frame.unreassembled;
  packet.add(STREAM, conversation.index);
  packet.add(COMPLETENESS, connection.seen);
  if (Frame.firstPass && isWhole) connection.follow(segment);
  if (RELATIVE.on && ANALYSE.on && isWhole) setBases(segment, connection);
  const analysis = ANALYSE.on && isWhole ? analyse(connection, segment, reusesPorts) : temporary<Analysis>();

  readNumbers(packet, segment, isWhole);
  packet.addAt(HEADER_LENGTH, headerLength, 12, 1);
  if (headerLength < MIN_HEADER) {
    packet.report(BAD_HEADER_LENGTH);
    packet.info
      .decimal(Frame.sourcePort)
      .add(" → ")
      .decimal(Frame.destinationPort)
      .add(" Bad header length ")
      .decimal(headerLength);
    return;
  }
  if (headerLength > packet.length && !Frame.quoted && !Frame.unreassembled) packet.report(SHORT);
  readFlags(packet, segment, connection);
  const window = readWindow(packet, segment, connection);
  if (packet.describing) describe(packet, segment, analysis, window);
  CHECKSUM.readWithPseudoHeader(packet, packet.length, CHECK_CHECKSUM.on && isWhole, TCP);
  if (packet.read(URGENT_POINTER) !== 0 && !segment.has(Flag.Urgent)) packet.report(STRAY_POINTER);
  if (headerLength > MIN_HEADER && packet.require(headerLength - MIN_HEADER))
    dissectOptions(packet, headerLength - MIN_HEADER, segment);
  if (segment.has(Flag.Syn) && Frame.firstPass && isWhole && packet.ok) connection.negotiateScale(segment);
  addTimes(packet);
  showAnalysis(packet, analysis, connection);
  packet.endHeader();
  dissectPayload(packet, segment, analysis, connection);
}

ipProtocols.register(TCP, tcp.dissector(dissect));
