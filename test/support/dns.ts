import { udpFrame } from "./packets";

/** A response that gives `name` an IPv4 address. */
export function dnsAnswer(name: string, address: string, header = {}) {
  const labels = name.split(".").flatMap((label) => [label.length, ...Buffer.from(label)]);
  const counts = [0, 0, 0, 1, 0, 0, 0, 0];
  const record = [...labels, 0, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...address.split(".").map(Number)];
  return udpFrame({ sourcePort: 53, port: 40000, ...header }, Buffer.from([0, 1, 0x81, 0x80, ...counts, ...record]));
}
