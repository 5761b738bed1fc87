import { bytes, hex, ip, mac, type Part, sized, u8, u16, u16le, u32, u32le, zeros } from "../../support/bytes";
import {
  checkMessages,
  INNER,
  INNER_FRAME,
  inclusive8,
  inclusive16,
  overEthernet,
  overLlc,
  REACHED,
  tlv16,
} from "../../support/messages";

const BRIDGE = "02:00:00:00:00:0a";
const SNAP = bytes(0xaa, 0xaa, 3, zeros(3), u16(0x0800));
const lldp = (type: number, ...value: Part[]) => bytes(u16((type << 9) | bytes(value).length), value);
const control = (code: number, ...body: Part[]) => bytes(code, 1, u16(4 + bytes(body).length), body);
const ppp = (protocol: number) => ({ linkType: 9, over: (message) => bytes(0xff, 3, u16(protocol), message) });
const participant = (type: number) => inclusive8(type, u16(1), mac(BRIDGE), u16(2), u16(3), u16(4), 0x3d, zeros(3));
const padded = (text: string, length: number) => bytes(text, zeros(length - text.length));

checkMessages({
  "Cisco MetaData": {
    over: overEthernet(0x8909),
    message: [1, 1, u16(1), u16(77), u16(0x0800), INNER],
    fields: { "cmd.sgt": "77", ...REACHED },
    cut: 5,
  },
  ARCNET: {
    linkType: 7,
    message: [0xbe, 0x50, 0xd4, 0, u16(357), INNER],
    fields: { "arcnet.src": "0xbe", "arcnet.sequence": "357", ...REACHED },
    cut: 5,
  },
  "IP over InfiniBand": {
    linkType: 242,
    message: [zeros(20), u32(0x550), ip("fe80::1"), u16(0x0800), u16(0), INNER],
    fields: { "ipoib.daddr.qpn": "0x000550", "ipoib.dgid": "fe80::1", ...REACHED },
    cut: 41,
  },
  "LLC with SNAP": { over: overLlc(), message: [SNAP, INNER], fields: { "llc.type": "0x0800", ...REACHED }, cut: 7 },
  "an LLC information frame": {
    over: overLlc(),
    message: [0x04, 0x04, 5 << 1, 9 << 1],
    fields: { "llc.control.n_s": "5", "llc.control.n_r": "9" },
  },
  "a rapid spanning tree BPDU": {
    over: overLlc(0x42, 0x42, 3),
    message: [
      u16(0),
      2,
      2,
      0x3d,
      u16(0x8001),
      mac(BRIDGE),
      u32(4),
      u16(0x9001),
      mac(BRIDGE),
      u16(0x8002),
      u16(0x180),
      u16(20 << 8),
      u16(2 << 8),
      u16(15 << 8),
      0,
    ],
    fields: { "stp.root.prio": "32768", "stp.root.ext": "1", "stp.flags.port_role": "3", "stp.msg_age": "1.5" },
    info: `RST. TC + Root = 32768/1/${BRIDGE}  Cost = 4`,
  },
  LLDP: {
    over: overEthernet(0x88cc),
    message: [
      lldp(1, 4, mac(BRIDGE)),
      lldp(2, 5, "eth0"),
      lldp(3, u16(120)),
      lldp(5, "core"),
      lldp(127, hex("0012bb"), 2, 1, hex("40c96e")),
      lldp(0),
    ],
    fields: {
      "lldp.chassis.id.mac": BRIDGE,
      "lldp.time_to_live": "120",
      "lldp.media.vlan_id": "100",
      "lldp.media.dscp": "46",
    },
    info: "port eth0, system core",
  },
  CDP: {
    over: overLlc(0xaa, 0xaa, 3, 0, 0, 0x0c, u16(0x2000)),
    message: [2, 180, u16(0), inclusive16(1, "R1"), inclusive16(7, ip("10.1.2.0"), 24), inclusive16(10, u16(7))],
    fields: { "cdp.deviceid": "R1", "cdp.ip_prefix": "10.1.2.0", "cdp.native_vlan": "7", "cdp.checksum.status": "0" },
  },
  LACP: {
    over: overEthernet(0x8809),
    message: [1, 1, participant(1), participant(2), 0, 0],
    fields: { "lacp.actor.port": "4", "lacp.partner.state_str": "**DCSG*A" },
  },
  "PPP with a short protocol number": {
    linkType: 9,
    message: [0xff, 3, 0x21, INNER],
    fields: { "ppp.protocol": "0x0021", ...REACHED },
    cut: 1,
  },
  LCP: {
    ...ppp(0xc021),
    message: [control(1, inclusive8(1, u16(1492)), inclusive8(3, u16(0xc223), 5))],
    fields: { "lcp.opt.mru": "1492", "lcp.opt.algorithm": "5" },
    info: "Configuration Request",
  },
  IPCP: {
    ...ppp(0x8021),
    message: [control(3, inclusive8(3, ip("10.0.0.9")))],
    fields: { "ipcp.opt.ip_address": "10.0.0.9" },
  },
  IPv6CP: {
    ...ppp(0x8057),
    message: [control(1, inclusive8(1, zeros(7), 9))],
    fields: { "ipv6cp.interface_identifier": "00:00:00:00:00:00:00:09" },
  },
  CCP: { ...ppp(0x80fd), message: [control(1, inclusive8(18, u32(0x40)))], fields: { "ccp.opt.type": "18" }, cut: 5 },
  PAP: {
    ...ppp(0xc023),
    message: [control(1, sized(u8, "ann"), sized(u8, "secret"))],
    fields: { "pap.peer_id": "ann", "pap.password": "secret" },
  },
  CHAP: {
    ...ppp(0xc223),
    message: [control(1, sized(u8, 1, 2), "server")],
    fields: { "chap.value": "01:02", "chap.name": "server" },
    cut: 6,
  },
  "PPPoE discovery": {
    over: overEthernet(0x8863),
    message: [0x11, 7, u16(0), sized(u16, tlv16(0x0102, "BRAS"))],
    fields: { "pppoed.tags.ac_name": "BRAS" },
    info: "PADO",
  },
  "a PPPoE session": {
    over: overEthernet(0x8864),
    message: [0x11, 0, u16(17), sized(u16, u16(0x21), INNER)],
    fields: { "pppoe.session_id": "0x0011", ...REACHED },
    cut: 5,
  },
  "Cisco HDLC": {
    linkType: 104,
    message: [0x0f, 0, u16(0x0800), INNER],
    fields: { "chdlc.address": "0x0f", ...REACHED },
    cut: 3,
  },
  "Frame Relay": {
    linkType: 107,
    message: [0x48, 0xe1, 3, 0xcc, INNER],
    fields: { "fr.dlci": "302", ...REACHED },
    cut: 3,
  },
  "Juniper's header": {
    linkType: 178,
    message: ["MGC", 0x81, sized(u16, 1, 1, 1), INNER_FRAME],
    fields: { "juniper.direction": "0x01", ...REACHED },
    cut: 5,
  },
  FDDI: {
    linkType: 10,
    message: [0x50, hex("800000000001 400000000002"), SNAP, INNER],
    fields: { "fddi.src": "02:00:00:00:00:40", ...REACHED },
    cut: 12,
  },
  NFLOG: {
    linkType: 239,
    message: [2, 0, u16(5), u16le(8), u16le(4), u32(3), u16le(4 + INNER.length), u16le(9), INNER],
    fields: { "nflog.ifindex_indev": "3", ...REACHED },
    cut: 11,
  },
  PKTAP: {
    linkType: 258,
    message: [
      u32le(108),
      u32le(1),
      u32le(1),
      padded("en0", 24),
      zeros(16),
      u32le(321),
      padded("curl", 20),
      zeros(32),
      INNER_FRAME,
    ],
    fields: { "pktap.ifname": "en0", "pktap.pid": "321", "pktap.cmdname": "curl", ...REACHED },
    cut: 50,
  },
  PPI: {
    linkType: 192,
    message: [0, 0, u16le(8), u32le(1), INNER_FRAME],
    fields: { "ppi.dlt": "1", ...REACHED },
    cut: 7,
  },
  "VN-Tag": {
    over: overEthernet(0x8926),
    message: [u16(0x8005), u16(9), u16(0x0800), INNER],
    fields: { "vntag.dst": "5", "vntag.src": "9", ...REACHED },
    cut: 5,
  },
  "Arista's timestamp": {
    over: overEthernet(0xd28b),
    message: [u16(1), u16(0x10), u32(7), u32(8), u16(0x0800), INNER],
    fields: { "avsp.64sec": "7", ...REACHED },
    cut: 9,
  },
  "MACsec without encryption": {
    over: overEthernet(0x88e5),
    message: [0, 2 + INNER.length, u32(9), u16(0x0800), INNER, zeros(16)],
    fields: { "macsec.PN": "9", ...REACHED },
  },
  "EAP over LAN": {
    over: overEthernet(0x888e),
    message: [2, 0, sized(u16, control(2, 1, "ann"))],
    fields: { "eapol.version": "2", "eap.identity": "ann" },
    info: "Response, Identity ann",
  },
});
