// Headers that a capturing host puts before a frame of another link type: Apple's PKTAP, and CACE's PPI.
import { Cursor, link, linkTypes, protocol } from "../../asm/core";
import { branchNamed, Contents, flagWord, readText } from "../shared/layout";

const pktap = protocol("pktap", "PKTAP packet header");
const PKTAP_LENGTH = pktap.uint32("hdrlen", "Header length");
const RECORD_TYPE = pktap.uint32("rectype", "Record type").named("0 None; 1 Packet");
const PKTAP_LINK_TYPE = pktap.uint32("dlt", "Link type");
const INTERFACE = pktap.string("ifname", "Interface");
const PROCESS = [
  pktap.uint32("flags", "Flags").hex(),
  pktap.uint32("pfamily", "Protocol family"),
  pktap.uint32("llhdrlen", "Link header length"),
  pktap.uint32("lltrlrlen", "Link trailer length"),
  pktap.uint32("pid", "Process ID"),
];
const COMMAND = pktap.string("cmdname", "Command");
const EFFECTIVE_PROCESS = [
  pktap.uint32("svc_class", "Service class"),
  pktap.uint16("iftype", "Interface type"),
  pktap.uint16("ifunit", "Interface unit"),
  pktap.uint32("epid", "Effective process ID"),
];
const EFFECTIVE_COMMAND = pktap.string("ecmdname", "Effective command");

function dissectPktap(packet: Cursor): void {
  const header = packet.rest();
  header.littleEndian = true;
  const length = header.read(PKTAP_LENGTH);
  const isPacket = header.read(RECORD_TYPE) === 1;
  const linkType = header.read(PKTAP_LINK_TYPE);
  readText(header, INTERFACE, 24);
  header.readAll(PROCESS);
  readText(header, COMMAND, 20);
  header.readAll(EFFECTIVE_PROCESS);
  readText(header, EFFECTIVE_COMMAND, 20);
  if (length < header.offset) packet.fail();
  packet.skip(length);
  if (isPacket) linkTypes.dispatch(linkType, packet);
}

// Apple's own tools write the link type that is 149 there.
linkTypes.registerAll([149, 258], pktap.dissector(dissectPktap));

const ppi = protocol("ppi", "Per-Packet Information");
const VERSION = ppi.uint8("version", "Version");
const FLAGS = flagWord(ppi, "flags", "Flags", 1, "1 alignment Aligned to 32 bits");
const PPI_LENGTH = ppi.uint16("length", "Header length");
const PPI_LINK_TYPE = ppi.uint32("dlt", "Link type");
const FIELD_TYPE = ppi.uint16("field_type", "Type").named("2 802.11 common; 3 802.11n MAC; 4 802.11n MAC and PHY");
const FIELD_LENGTH = ppi.uint16("field_len", "Length");
const FIELDS = new Contents().fields(2, [
  ppi.uint64("80211-common.tsft", "TSF timer"),
  flagWord(
    ppi,
    "80211-common.flags",
    "Flags",
    2,
    "1 fcs Has an FCS; 2 tsft Timer in milliseconds; 4 fcs-invalid Bad FCS; 8 phy-err PHY error",
  ),
  null,
  null,
  ppi.uint16("80211-common.chan.freq", "Frequency").unit("MHz"),
  ppi.uint16("80211-common.chan.flags", "Channel flags").hex(),
  ppi.uint8("80211-common.fhss.hopset", "Hop set").hex(),
  ppi.uint8("80211-common.fhss.pattern", "Hop pattern").hex(),
  ppi.int8("80211-common.dbm.antsignal", "Signal").unit("dBm"),
  ppi.int8("80211-common.dbm.antnoise", "Noise").unit("dBm"),
]);

const WIRELESS_WITH_FCS = link("wlan_withfcs");

function dissectPpi(packet: Cursor): void {
  const header = packet.take(packet.u8At(2) | (packet.u8At(3) << 8));
  header.littleEndian = true;
  header.read(VERSION);
  const isAligned = header.read(FLAGS) & 1;
  header.read(PPI_LENGTH);
  const linkType = header.read(PPI_LINK_TYPE);
  let hasFcs = false;
  while (header.more) {
    const field = branchNamed(header, FIELD_TYPE, header.u16At(0), 4 + header.u16At(2));
    const type = field.read(FIELD_TYPE);
    field.read(FIELD_LENGTH);
    if (type === 2) hasFcs = (field.u8At(8) & 1) !== 0;
    FIELDS.read(field, type);
    if (isAligned) header.align(4);
  }
  if (!hasFcs || !WIRELESS_WITH_FCS.handOff(packet)) linkTypes.dispatch(linkType, packet);
}

linkTypes.register(192, ppi.dissector(dissectPpi));
