import { expect, it } from "vitest";
import { bytes, ip, type Part, u16, u32, zeros } from "../../support/bytes";
import { dissect } from "../../support/engine";
import { checkMessages, inclusive16, overIp } from "../../support/messages";

const HEADER = bytes(u16(5000), u16(5001), u32(9), u32(0));
const chunk = (type: number, flags: number, ...value: Part[]) =>
  bytes(inclusive16((type << 8) | flags, value), zeros(-bytes(value).length & 3));
const data = (flags: number, number: number, text: string) =>
  overIp(132)([HEADER, chunk(0, flags, u32(number), u16(1), u16(0), u32(0), text)]);

checkMessages({
  "an SCTP INIT": {
    over: overIp(132),
    message: [HEADER, chunk(1, 0, u32(7), u32(65535), u16(2), u16(3), u32(100), inclusive16(5, ip("10.0.0.1")))],
    fields: { "sctp.init_initial_tsn": "100", "sctp.parameter_ipv4_address": "10.0.0.1" },
    info: "INIT",
  },
  "an SCTP SACK": {
    over: overIp(132),
    message: [HEADER, chunk(3, 0, u32(100), u32(4096), u16(1), u16(0), u16(2), u16(3))],
    fields: { "sctp.sack_cumulative_tsn_ack_raw": "100", "sctp.sack_gap_block_end": "3" },
  },
});

it("reassembles an SCTP message whose later parts come out of order", async () => {
  const packets = await dissect([data(2, 100, "one"), data(1, 102, "three"), data(0, 101, "two")]);
  expect(packets.map(({ fields }) => fields)).toMatchObject([
    { "sctp.reassembled_in": "3", "sctp.data_tsn": "0" },
    { "sctp.reassembled_in": "3", "sctp.data_tsn": "2" },
    { "data.data": bytes("onetwothree").toString("hex").match(/../g)?.join(":") },
  ]);
});
