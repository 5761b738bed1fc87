import { expect, test } from "vitest";
import { dnsAnswer } from "../support/dns";
import { CLIENT, ethernet, ipFrame, pcap, SERVER, udp, udpFrame } from "../support/packets";
import { baleen, framesOf, run, scratch } from "./support";

const path = scratch();
const file = path(
  "names.pcap",
  pcap([
    dnsAnswer("www.example.com", SERVER),
    dnsAnswer("odd.example.com", "203.0.113.9", { sourcePort: 8053 }),
    udpFrame({ sourcePort: 49999, port: 9 }, "hello"),
  ]),
);
const hosts = path("hosts", `# Desks\n${CLIENT}\tdesk alias\n`);

function fields(flags: string, ...names: string[]) {
  return ["-r", file, ...flags.split(" "), "-T", "fields", ...names.flatMap((name) => ["-e", name])];
}

test.each([
  ["-d udp.port==8053,dns", "dns.resp.name"],
  ["-d udp.port==8050-8060,dns", "dns.resp.name"],
  ["-d udp.port==8052:2,dns", "dns.resp.name"],
  ["--disable-protocol dns", "dns.resp.name"],
  ["--disable-protocol ip", "udp.srcport"],
  ["--disable-protocol eth", "ip.src"],
  ["--disable-protocol udp", "udp.srcport"],
  ["-n", "ip.host"],
  ["-n", "eth.addr_resolved"],
  [`-N n -H ${hosts}`, "ip.host"],
  ["-2 -N nd", "_ws.col.Destination"],
])("%s gives tshark's %s", (flags, name) => {
  expect(baleen(fields(flags, name)).out).toBe(run("tshark", fields(flags, name)).toString());
});

test("a port that the user decides on comes before the other, and can be left as data", () => {
  expect(baleen(fields("-d udp.port==40000,data", "_ws.col.Protocol")).out).toMatch(/^UDP\n/);
});

test("names ports and vendors", () => {
  expect(baleen(["-r", file, "-N", "t"]).out).toContain("49999 → discard(9)");
  const frame = ethernet({ source: "00:00:0c:12:34:56", destination: "ff:ff:ff:ff:ff:ff", type: 0x9999 });
  const names = ["_ws.col.Source", "eth.dst_resolved", "eth.addr.oui_resolved"].flatMap((name) => ["-e", name]);
  const { out } = baleen(["-r", path("mac.pcap", pcap([frame])), "-T", "fields", ...names]);
  expect(out).toBe("Cisco_12:34:56\tBroadcast\tCisco Systems, Inc\n");
});

test.each([
  ["-d tcp.port=80", "TABLE==VALUE,PROTOCOL"],
  ["-d tcp.prot==80,dns", "There are: "],
  ["-d tcp.port==70000,dns", "up to 65535"],
  ["-d tcp.port==80,arp", "It can be as: "],
  ["--disable-protocol nonesuch", 'no protocol "nonesuch"'],
  ["-N x", "takes the letters"],
])("refuses %s", (flags, message) => {
  expect(baleen(["-r", file, ...flags.split(" ")])).toMatchObject({
    status: 1,
    errors: expect.stringContaining(message),
  });
});

test("-2 -Y -w also writes the fragments that a matching packet is made of, as tshark does", () => {
  const datagram = udp({}, "in two fragments, this one");
  const [head, tail] = [
    ipFrame({ more: true }, datagram.subarray(0, 16)),
    ipFrame({ offset: 16 }, datagram.subarray(16)),
  ];
  const input = path("fragments.pcap", pcap([head, udpFrame({ id: 2, port: 9 }, "x"), tail]));
  const flags = ["-2", "-r", input, "-Y", "udp.port == 40001", "-w"];
  baleen([...flags, path("ours")]);
  run("tshark", [...flags, path("theirs")]);
  expect(framesOf(path("ours"))).toEqual(framesOf(path("theirs")));
  expect(framesOf(path("ours"))).toHaveLength(2);
});
