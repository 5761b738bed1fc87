// Flaws of the capture itself, which can pass for faults of the network.
import type { Tap } from "../../../taps";
import { type Connection, tcpConnections } from "../../tcp-connections";
import { MILLISECOND } from "../../values";
import { type FindingKind, Tally } from "../finding";
import { registerRule } from "../registry";
import { captureTotals } from "../totals";
import { percentText, some } from "../words";

const SNAPPED: FindingKind = {
  id: "capture.snapped",
  severity: "note",
  title: (count) => `${some(count, "packet")} cut short by the capture`,
  explanation: "What they carry cannot be read in full. Capture again without a snapshot length to see it.",
  filter: "frame.cap_len < frame.len",
};
const ONE_SIDED: FindingKind = {
  id: "capture.one-sided",
  severity: "warning",
  title: (count) => `Only one direction of ${some(count, "connection")} was captured`,
  explanation:
    "The answers took another path, or a filter or mirror port left them out. Missing answers prove nothing here.",
};
const GAPS: FindingKind = {
  id: "capture.gaps",
  severity: "note",
  title: (_, connections) => `The capture missed packets of ${some(connections, "connection")}`,
  explanation: "They were acknowledged, so they did arrive. The capturing computer or the mirror port dropped them.",
};
const DUPLICATED: FindingKind = {
  id: "capture.duplicated",
  severity: "warning",
  title: () => "Packets were captured twice",
  explanation:
    "Two interfaces or a mirror port saw the same traffic. The copies pass for retransmissions and duplicate ACKs.",
};

const LEAST = 3;
const LEAST_ONE_SIDED_SHARE = 0.5;
const LEAST_DUPLICATED_SHARE = 0.05;
/** Duplication is a trait of how a capture was made, so its start is enough to tell. */
const SAMPLED_FRAMES = 20_000;
const TWIN_DELAY = 10 * MILLISECOND;
const IDENTITY = [
  "ip.src",
  "ip.dst",
  "ip.id",
  "ip.frag_offset",
  "ipv6.src",
  "ipv6.dst",
  "tcp.seq_raw",
  "tcp.len",
].concat(["tcp", "udp", "icmp", "icmpv6"].map((protocol) => `${protocol}.checksum`));

function oneSided(connections: Connection[]): Tally {
  const tally = new Tally(ONE_SIDED);
  const busy = connections.filter(({ client, server }) => client.acks + server.acks >= LEAST);
  // One that only repeats itself is talking to a host that has gone.
  const lone = busy.filter(({ client, server }) =>
    [client, server].some(
      (side, index, both) => both[1 - index].frames === 0 && side.acks - side.resent.length >= LEAST,
    ),
  );
  if (lone.length < LEAST_ONE_SIDED_SHARE * busy.length) return tally;
  for (const { client, server, stream, firstFrame } of lone) {
    const [heard, silent] = client.frames ? [client, server] : [server, client];
    tally.add(`${heard.address} → ${silent.address}`, { frame: firstFrame, stream, evidence: "nothing the other way" });
  }
  return tally;
}

function gaps(connections: Connection[]): Tally {
  const tally = new Tally(GAPS);
  for (const { client, server, stream } of connections) {
    const frames = [...client.unseenAcks, ...server.unseenAcks];
    if (frames.length < LEAST || !client.frames || !server.frames) continue;
    for (const frame of frames) tally.add(`${client.socket} – ${server.socket}`, { frame, stream });
  }
  return tally;
}

registerRule(({ use }) => {
  const { connections } = use(tcpConnections);
  const { totals } = use(captureTotals);
  const lastSeen = new Map<string, number>();
  const twins: number[] = [];
  let sampled = 0;
  const tap: Tap = {
    filter: `frame.number <= ${SAMPLED_FRAMES} && (ip || ipv6)`,
    fields: IDENTITY,
    onRecord(record, { number, time }) {
      // Without an IP id to tell them apart, two bare ACKs or datagrams may rightly be alike.
      if (!record.number("ip.id") && !record.number("tcp.len")) return;
      const key = record.values.map(({ value }) => value).join();
      if (Math.abs(time - (lastSeen.get(key) ?? Number.NEGATIVE_INFINITY)) < TWIN_DELAY) twins.push(number);
      lastSeen.set(key, time);
      sampled++;
    },
  };
  return {
    taps: [tap],
    findings() {
      const [snapped, duplicated] = [new Tally(SNAPPED), new Tally(DUPLICATED)];
      if (totals.snapped > 0) {
        const evidence = `the longest has ${some(totals.snapLength, "byte")}`;
        const subject = `${percentText(totals.snapped, totals.frames)} of the packets`;
        snapped.add(subject, { frame: totals.firstSnapped, count: totals.snapped, filter: SNAPPED.filter, evidence });
      }
      if (twins.length >= Math.max(LEAST, LEAST_DUPLICATED_SHARE * sampled)) {
        const subject = `${percentText(twins.length, sampled)} of ${some(sampled, "packet")} that were compared`;
        for (const frame of twins) duplicated.add(subject, { frame, evidence: "the same as one just before" });
      }
      const all = [...connections.values()];
      return [snapped, oneSided(all), gaps(all), duplicated].flatMap((tally) => tally.findings());
    },
  };
});
