import { describe, expect, it } from "vitest";
import { bytes, ip, type Part, sized, u8, u16, u32, zeros } from "../../support/bytes";
import { dissect } from "../../support/engine";
import { connection, snapped, udpFrame } from "../../support/packets";
import { answer, message, name, question } from "./support";

const query = message({ questions: [question("example.org")] });
const response = (...answers: Part[]) => message({ flags: 0x8180, questions: [question("example.org")], answers });
const ask = (payload: Part, port = 53) => udpFrame({ port }, payload);
const reply = (payload: Part) => udpFrame({ port: 53, reply: true }, payload);
const fieldsOf = async (...answers: Part[]) => (await dissect([reply(response(...answers))]))[0].fields;

describe("DNS", () => {
  it("links a query and its response, and follows name pointers", async () => {
    const [first, second] = await dissect([ask(query), reply(response(answer(1, ip("192.0.2.7"))))]);
    expect(first.fields).toMatchObject({
      "dns.qry.name": "example.org",
      "dns.count.labels": "2",
      "dns.response_in": "2",
    });
    expect(second.fields).toMatchObject({
      "dns.resp.name": "example.org",
      "dns.response_to": "1",
      "dns.time": "0.001000000",
    });
    expect(second.info).toBe("Standard query response 0x1234 A example.org A 192.0.2.7");
  });

  it("marks repeated queries and responses, and responses to nothing", async () => {
    const frames = await dissect([reply(response()), ask(query), ask(query), reply(response()), reply(response())]);
    expect(frames[0].has("dns.unsolicited")).toBe(true);
    expect(frames[2].fields["dns.retransmit_request_in"]).toBe("2");
    expect(frames[4].fields["dns.retransmit_response_in"]).toBe("4");
  });

  it.each([
    [
      15,
      [u16(10), name("mail.example.org")],
      { "dns.mx.preference": "10", "dns.mx.mail_exchange": "mail.example.org" },
    ],
    [16, [sized(u8, "a=1"), sized(u8, "b=2")], { "dns.txt": "a=1,b=2" }],
    [28, ip("2001:db8::7"), { "dns.aaaa": "2001:db8::7" }],
    [
      33,
      [u16(1), u16(2), u16(5060), name("sip.example.org")],
      { "dns.srv.port": "5060", "dns.srv.target": "sip.example.org" },
    ],
    [35, [u16(1), u16(2), sized(u8, "S"), sized(u8, "SIP+D2U"), 0, name("a.b")], { "dns.naptr.replacement": "a.b" }],
    [42, [u16(1), 24, 0x83, 192, 0, 2], { "dns.apl.negation": "1", "dns.apl.afdpart.ipv4": "192.0.2.0" }],
    [47, [name("b.example.org"), 0, sized(u8, 0x40, 0x01)], { "dns.resp.type": "47,1,15" }],
    [48, [u16(0x0101), 3, 8, 1, 2], { "dns.dnskey.key_id": String(0x0101 + 0x0308 + 0x0102) }],
    [50, [1, 1, u16(0), 0, sized(u8, "fooba")], { "dns.nsec3.hash_value": "cpnmuoj1" }],
    [
      65,
      [u16(1), 0, u16(1), sized(u16, sized(u8, "h3")), u16(3), sized(u16, u16(8443))],
      { "dns.svcb.svcparam.alpn": "h3", "dns.svcb.svcparam.port": "8443" },
    ],
    [257, [0, sized(u8, "issue"), "ca.example"], { "dns.caa.issue": "ca.example" }],
    [4000, [1, 2], { "dns.data": "01:02" }],
  ])("reads a record of type %i", async (type, data, expected) => {
    expect(await fieldsOf(answer(type, data))).toMatchObject(expected);
  });

  it("reads EDNS options", async () => {
    const subnet = [u16(8), sized(u16, u16(1), 24, 0, 192, 0, 2)];
    const error = [u16(15), sized(u16, u16(15), "policy")];
    expect(await fieldsOf([0, u16(41), u16(1232), u32(0x8000), sized(u16, subnet, error)])).toMatchObject({
      "dns.rr.udp_payload_size": "1232",
      "dns.resp.z.do": "1",
      "dns.opt.client.addr4": "192.0.2.0",
      "dns.opt.ext_error.extra_text": "policy",
    });
  });

  it("reassembles messages over TCP", async () => {
    const tcp = connection({ port: 53 });
    const frames = await dissect([tcp.open(), tcp.client([sized(u16, query), sized(u16, query)], 20)]);
    expect(frames.flatMap((frame) => frame.values("dns.qry.name"))).toEqual(["example.org", "example.org"]);
  });

  it("tells the flag in a multicast class from the class", async () => {
    const [mdns, llmnr] = await dissect([
      ask(message({ questions: [question("a.local", 0x8001)] }), 5353),
      ask(query, 5355),
    ]);
    expect(mdns.fields).toMatchObject({ "dns.qry.class": "0x0001", "dns.qry.qu": "1" });
    expect([mdns.protocol, llmnr.protocol, llmnr.has("dns.flags.conflict")]).toEqual(["MDNS", "LLMNR", true]);
  });

  it("marks a pointer loop and an overlong name as malformed, and a snapped message as short", async () => {
    const loop = message({ questions: [[u16(0xc00c), u32(0x10001)]] });
    const long = message({ questions: [bytes(Array(5).fill(sized(u8, "a".repeat(60))), zeros(5))] });
    const frames = await dissect([ask(loop), ask(long), snapped(ask(query), 60)]);
    expect(frames.map((frame) => frame.has("_ws.malformed"))).toEqual([true, true, false]);
    expect(frames[2].has("_ws.short")).toBe(true);
    expect(frames.some((frame) => frame.has("dns.qry.name"))).toBe(false);
  });
});
