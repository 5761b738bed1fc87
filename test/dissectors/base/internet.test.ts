import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bytes, internetChecksum, ip, mac, u16, u32, u32le, zeros } from "../../support/bytes";
import { dissect } from "../../support/engine";
import {
  CLIENT,
  ethernet,
  ipFrame,
  ipv4,
  ipv6,
  SERVER,
  snapped,
  udp,
  udpFrame,
  withChecksum,
} from "../../support/packets";

const V6 = { source: "2001:db8::1", destination: "2001:db8::2" };
const BACK = { source: SERVER, destination: CLIENT };
const icmp = (type, code, ...rest) => bytes(type, code, u16(internetChecksum(type, code, u16(0), rest)), rest);
const icmpv6 = (ends, type, ...rest) =>
  ipFrame({ ...ends, protocol: 58 }, withChecksum({ ...ends, protocol: 58 }, 2, bytes(type, 0, u16(0), rest)));

describe("link layers", () => {
  const datagram = ipv4({}, udp({}, "x"));

  it("shows what fills a short Ethernet frame as padding", async () => {
    const [packet] = await dissect([ethernet({}, datagram, zeros(17))]);
    expect(packet.all("eth.padding")).toMatchObject([{ offset: 43, length: 17 }]);
    expect(packet.fields).toMatchObject({
      "eth.addr": "02:00:00:00:00:02,02:00:00:00:00:01",
      "eth.src.lg": "1",
      "data.len": "1",
    });
  });

  it("reads stacked VLAN tags", async () => {
    const [packet] = await dissect([
      ethernet({ type: 0x88a8 }, u16(7), u16(0x8100), u16(0xa00c), u16(0x0800), datagram),
    ]);
    expect(packet.fields).toMatchObject({
      "ieee8021ad.id": "7",
      "vlan.id": "12",
      "vlan.priority": "5",
      "ip.src": CLIENT,
    });
  });

  it.each([
    ["loopback of a little-endian host", 0, bytes(u32le(2), datagram), { "null.family": "2" }],
    ["loopback in network order", 108, bytes(u32(2), datagram), { "null.family": "2" }],
    ["raw IP", 101, datagram, { "frame.protocols": "raw:ip:udp:data" }],
    [
      "Linux cooked v1",
      113,
      bytes(u16(4), u16(1), u16(6), mac("020000000009"), u16(0), u16(0x0800), datagram),
      { "sll.src.eth": "02:00:00:00:00:09" },
    ],
    [
      "Linux cooked v2",
      276,
      bytes(u16(0x0800), u16(0), u32(3), u16(772), 0, 0, zeros(8), datagram),
      { "sll.ifindex": "3" },
    ],
  ])("finds IP behind %s", async (_, linkType, frame, fields) => {
    const [packet] = await dissect([frame], { linkType });
    expect(packet.fields).toMatchObject({ ...fields, "ip.dst": SERVER });
  });

  it("shows a frame of an unknown link type as data", async () => {
    const [packet] = await dissect([bytes("abc")], { linkType: 147 });
    expect([packet.info, packet.fields["data.data"]]).toEqual(["Link type 147", "61:62:63"]);
  });

  it("reports an address that two stations answer for", async () => {
    const reply = (from) =>
      ethernet(
        { type: 0x0806 },
        u16(1),
        u16(0x0800),
        6,
        4,
        u16(2),
        mac(from),
        ip(CLIENT),
        mac("020000000003"),
        ip(SERVER),
      );
    const [first, second] = await dissect([reply("020000000001"), reply("020000000002")]);
    expect(first.info).toBe("192.0.2.1 is at 02:00:00:00:00:01");
    expect(second.fields["arp.duplicate-address-frame"]).toBe("1");
  });
});

describe("IP", () => {
  const whole = udp({}, Buffer.from(Array.from({ length: 56 }, (_, index) => index)));
  const pieces = [0, 16, 32, 48];
  const fragmentOf = {
    ip: (offset) => ipFrame({ id: 9, offset, more: offset < 48 }, whole.subarray(offset, offset + 16)),
    ipv6: (offset) =>
      ipFrame(
        { ...V6, protocol: 44 },
        17,
        0,
        u16(offset | Number(offset < 48)),
        u32(9),
        whole.subarray(offset, offset + 16),
      ),
  };

  it.each(["ip", "ipv6"])("reassembles %s fragments in any order", async (name) => {
    const property = fc.asyncProperty(fc.shuffledSubarray(pieces, { minLength: 4 }), async (order) => {
      const packets = await dissect(order.map(fragmentOf[name]));
      expect(Buffer.from(packets[3].sources[1].bytes)).toEqual(whole);
      expect(packets[3].fields["udp.length"]).toBe("64");
      expect(packets[0].fields[name === "ip" ? "ip.reassembled_in" : "ipv6.reassembled.in"]).toBe("4");
    });
    await fc.assert(property, { seed: 1, numRuns: 8 });
  });

  it("marks fragments that contradict each other", async () => {
    const forged = ipFrame({ id: 9, offset: 8, more: true }, zeros(16));
    const packets = await dissect([fragmentOf.ip(0), forged, ...pieces.slice(1).map(fragmentOf.ip)]);
    expect(packets[4].has("ip.fragment.overlap.conflict")).toBe(true);
  });

  it("takes the destination from a source route", async () => {
    const [packet] = await dissect([ipFrame({ ipOptions: [131, 7, 4, ip("203.0.113.9"), 0] }, udp({}))]);
    expect(packet.fields).toMatchObject({ "ip.cur_rt": SERVER, "ip.dst": "203.0.113.9" });
  });

  it("walks IPv6's extension headers", async () => {
    const routing = bytes(17, 2, 4, 1, 0, 0, u16(0), ip("2001:db8::99"));
    const [packet] = await dissect([ipFrame({ ...V6, protocol: 0 }, 43, 0, 5, 2, u16(0), 1, 0, routing, udp({}))]);
    expect(packet.fields).toMatchObject({
      "ipv6.opt.router_alert": "0",
      "ipv6.routing.srh.addr": "2001:db8::99",
      "udp.length": "8",
    });
  });

  it.each([
    ["::", "::"],
    ["2001:db8:0:0:1:0:0:1", "2001:db8::1:0:0:1"],
    ["2001:db8:0:1:1:1:1:1", "2001:db8:0:1:1:1:1:1"],
    ["::ffff:c000:201", "::ffff:192.0.2.1"],
  ])("writes %s as %s", async (source, shown) => {
    const [packet] = await dissect([ethernet({ type: 0x86dd }, ipv6({ source, protocol: 59 }))]);
    expect(packet.fields["ipv6.src"]).toBe(shown);
  });

  it("marks a frame that ends in its header as malformed, or as snapped, and goes on", async () => {
    const frame = udpFrame({}, "payload");
    const [cut, short, good] = await dissect([frame.subarray(0, 30), snapped(frame, 30), frame]);
    expect([cut.has("_ws.malformed"), cut.has("ip.src"), cut.has("ip.dst")]).toEqual([true, true, false]);
    expect([short.has("_ws.short"), short.has("_ws.malformed")]).toEqual([true, false]);
    expect(good.info).toBe("40000 → 40001 Len=7");
  });
});

describe("ICMP", () => {
  it("pairs an echo with its reply, and notices one without", async () => {
    const echo = (type, sequence, ends = {}) =>
      ipFrame({ ...ends, protocol: 1 }, icmp(type, 0, u16(7), u16(sequence), "ping"));
    const [request, reply, lost] = await dissect([echo(8, 1), echo(0, 1, BACK), echo(8, 2)]);
    expect(request.fields).toMatchObject({ "icmp.resp_in": "2", "icmp.checksum.status": "1", "icmp.seq_le": "256" });
    expect(reply.fields).toMatchObject({ "icmp.resp_to": "1", "icmp.resptime": "1" });
    expect(lost.has("icmp.no_resp")).toBe(true);
  });

  it("dissects the quoted packet without taking its place or calling it malformed", async () => {
    const quoted = ipv4({}, udp({}, zeros(100))).subarray(0, 28);
    const [packet] = await dissect([ipFrame({ ...BACK, protocol: 1 }, icmp(3, 3, u32(0), quoted))]);
    expect(packet.fields).toMatchObject({ "ip.src": `${SERVER},${CLIENT}`, "udp.dstport": "40001" });
    expect([packet.protocol, packet.info, packet.has("_ws.malformed")]).toEqual([
      "ICMP",
      "Destination unreachable (Port unreachable)",
      false,
    ]);
  });

  it("reads MPLS labels behind the quoted packet", async () => {
    const object = bytes(u16(8), 1, 1, u32((22 << 12) | 0x100 | 9));
    const extension = bytes(u16(0x2000), u16(internetChecksum(u16(0x2000), object)), object);
    const [packet] = await dissect([
      ipFrame({ protocol: 1 }, icmp(11, 0, 0, 32, u16(0), ipv4({}, udp({})), zeros(100), extension)),
    ]);
    expect(packet.fields).toMatchObject({
      "icmp.mpls.label": "22",
      "icmp.mpls.ttl": "9",
      "icmp.ext.checksum.status": "1",
    });
  });

  it("reads a router advertisement's options", async () => {
    const prefix = bytes(3, 4, 64, 0xc0, u32(600), u32(300), u32(0), ip("2001:db8::"));
    const search = bytes(31, 3, u16(0), u32(60), 7, "example", 3, "org", zeros(4));
    const [packet] = await dissect([icmpv6(V6, 134, 64, 0x80, u16(1800), zeros(8), prefix, search)]);
    expect(packet.fields).toMatchObject({
      "icmpv6.checksum.status": "1",
      "icmpv6.nd.ra.flag.m": "1",
      "icmpv6.opt.prefix": "2001:db8::",
      "icmpv6.opt.dnssl": "example.org",
    });
  });

  it("stops at an option of length zero", async () => {
    const [packet] = await dissect([icmpv6(V6, 133, u32(0), 1, 0, zeros(6))]);
    expect(packet.has("icmpv6.invalid_option_length")).toBe(true);
  });

  it("expands a listener query's floating-point codes", async () => {
    const [packet] = await dissect([
      icmpv6(V6, 130, u16(0x8001), u16(0), ip("::"), 2, 0x81, u16(1), ip("2001:db8::5")),
    ]);
    expect(packet.fields).toMatchObject({
      "icmpv6.mld.maximum_response_code": "32776",
      "icmpv6.mld.qqi": "136",
      "icmpv6.mld.source_address": "2001:db8::5",
    });
  });
});

it("leaves a datagram with UDP if only its headers were captured", async () => {
  const [datagram] = await dissect([snapped(udpFrame({ port: 53 }, zeros(20)), 42)]);
  expect([datagram.protocol, datagram.has("_ws.short")]).toEqual(["UDP", true]);
});

it.each([
  [1, "1"],
  [101, "7"],
  [113, "25"],
  [276, "210"],
  [147, undefined],
])("gives link type %i the frame.encap_type %s", async (linkType, expected) => {
  const [frame] = await dissect([udpFrame({})], { linkType });
  expect(frame.fields["frame.encap_type"]).toBe(expected);
});
