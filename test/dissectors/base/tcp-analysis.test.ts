import { describe, expect, it } from "vitest";
import { u16, u32, zeros } from "../../support/bytes";
import { dissect } from "../../support/engine";
import { CLIENT, connection, SERVER, snapped, tcpFrame } from "../../support/packets";

const PORT = 40001;
const at = (time: number, data: Buffer) => ({ time, data });

/** Segments by their relative numbers, after a handshake that took 100 ms. */
function after(handshakeOptions = []) {
  const up = (header, length = 0) =>
    tcpFrame(
      { ...header, sequence: 1000 + header.sequence, acknowledgment: 5000 + (header.acknowledgment ?? 1) },
      zeros(length),
    );
  const down = (header, length = 0) =>
    tcpFrame(
      {
        source: SERVER,
        destination: CLIENT,
        sourcePort: PORT,
        port: 40000,
        ...header,
        sequence: 5000 + (header.sequence ?? 1),
        acknowledgment: 1000 + header.acknowledgment,
      },
      zeros(length),
    );
  const handshake = [
    at(0, tcpFrame({ flags: "S", sequence: 1000, options: handshakeOptions })),
    at(0.05, down({ flags: "SA", sequence: 0, acknowledgment: 1, options: handshakeOptions })),
    at(0.1, up({ sequence: 1 })),
  ];
  return { up, down, run: async (...frames) => (await dissect([...handshake, ...frames])).slice(3) };
}

describe("TCP analysis", () => {
  const { up, down, run } = after();

  it("numbers a connection's bytes from 1, and measures what is acknowledged", async () => {
    const [data, ack] = await run(at(1, up({ sequence: 1 }, 100)), at(1.25, down({ acknowledgment: 101 })));
    expect(data.fields).toMatchObject({ "tcp.seq": "1", "tcp.nxtseq": "101", "tcp.analysis.bytes_in_flight": "100" });
    expect(ack.fields).toMatchObject({
      "tcp.analysis.acks_frame": "4",
      "tcp.analysis.ack_rtt": "0.250000000",
      "tcp.analysis.initial_rtt": "0.100000000",
      "tcp.completeness": "15",
    });
    expect(ack.has("tcp.analysis.flags")).toBe(false);
  });

  it("times a retransmission from the original", async () => {
    const [, again] = await run(at(1, up({ sequence: 1 }, 100)), at(1.5, up({ sequence: 1 }, 100)));
    expect(again.fields).toMatchObject({ "tcp.analysis.rto": "0.500000000", "tcp.analysis.rto_frame": "4" });
    expect(again.info).toMatch(/^\[TCP Retransmission\] 40000 → 40001 \[ACK\] Seq=1 Ack=1/);
  });

  it("tells a gap, duplicate ACKs and the fast retransmission that answers them", async () => {
    const packets = await run(
      at(1, up({ sequence: 101 }, 100)),
      at(2, down({ acknowledgment: 1 })),
      at(2.001, down({ acknowledgment: 1 })),
      at(2.002, up({ sequence: 1 }, 100)),
    );
    expect(packets[0].has("tcp.analysis.lost_segment")).toBe(true);
    expect(packets[2].info).toContain("[TCP Dup ACK 2#2]");
    expect(packets[3].has("tcp.analysis.fast_retransmission")).toBe(true);
  });

  it.each([
    ["out_of_order", [at(1, up({ sequence: 101 }, 100)), at(1.001, up({ sequence: 1 }, 100))]],
    [
      "spurious_retransmission",
      [at(1, up({ sequence: 1 }, 9)), at(2, down({ acknowledgment: 10 })), at(3, up({ sequence: 1 }, 9))],
    ],
    ["ack_lost_segment", [at(1, down({ acknowledgment: 500 }))]],
    ["window_update", [at(1, up({ sequence: 1, window: 100 }))]],
    ["window_full", [at(1, down({ acknowledgment: 1, window: 50 })), at(2, up({ sequence: 1 }, 50))]],
    ["zero_window", [at(1, down({ acknowledgment: 1, window: 0 }))]],
    ["zero_window_probe", [at(1, down({ acknowledgment: 1, window: 0 })), at(2, up({ sequence: 1 }, 1))]],
    ["keep_alive", [at(60, up({ sequence: 0 }))]],
    ["keep_alive_ack", [at(60, up({ sequence: 0 })), at(60.1, down({ acknowledgment: 1 }))]],
    ["reused_ports", [at(9, tcpFrame({ flags: "S", sequence: 777 }))]],
  ])("marks %s", async (name, frames) => {
    expect((await run(...frames)).at(-1).has(`tcp.analysis.${name}`)).toBe(true);
  });

  it("reports unseen data once, until its sender acknowledges something new", async () => {
    const packets = await run(
      at(1, up({ sequence: 1, acknowledgment: 101 })),
      at(2, up({ sequence: 1, acknowledgment: 201 }, 10)),
      at(3, down({ sequence: 1, acknowledgment: 11 })),
      at(4, up({ sequence: 11, acknowledgment: 301 })),
    );
    expect(packets.map((packet) => packet.has("tcp.analysis.ack_lost_segment"))).toEqual([true, false, false, true]);
  });

  it("scales windows only when both sides offer it", async () => {
    const scaled = after([3, 3, 7]);
    const [withScale] = await scaled.run(at(1, scaled.up({ sequence: 1, window: 10 }, 1)));
    const [without] = await run(at(1, up({ sequence: 1, window: 10 }, 1)));
    expect(withScale.fields).toMatchObject({ "tcp.window_size": "1280", "tcp.window_size_scalefactor": "128" });
    expect(without.fields).toMatchObject({ "tcp.window_size": "10", "tcp.window_size_scalefactor": "-2" });
  });

  it("follows sequence numbers across their wrap", async () => {
    const link = connection({ port: PORT, clientSequence: 2 ** 32 - 50 });
    const packets = await dissect([link.open(), link.client(zeros(300), 100), link.segment(1, "A")]);
    expect(packets.map((packet) => packet.fields["tcp.seq"]).slice(3, 6)).toEqual(["1", "101", "201"]);
    expect(packets.some((packet) => packet.has("tcp.analysis.flags"))).toBe(false);
  });

  it("starts a new stream when the ports are used again", async () => {
    const packets = await dissect([
      connection({ port: PORT }).open(),
      connection({ port: PORT, clientSequence: 9 }).open(),
    ]);
    expect(packets.map((packet) => packet.fields["tcp.stream"]).join("")).toBe("000111");
  });
});

describe("TCP's header", () => {
  it("has its options", async () => {
    const options = [2, 4, u16(1460), 4, 2, 8, 10, u32(0xf0000000), u32(7), 1, 3, 3, 8];
    const [syn] = await dissect([tcpFrame({ flags: "S", options })]);
    expect(syn.fields).toMatchObject({
      "tcp.options.mss_val": "1460",
      "tcp.options.timestamp.tsval": "4026531840",
      "tcp.options.wscale.multiplier": "256",
    });
    expect(syn.info).toBe(
      "40000 → 40001 [SYN] Seq=0 Win=65535 Len=0 MSS=1460 SACK_PERM TSval=4026531840 TSecr=7 WS=256",
    );
  });

  it("gives SACK edges as relative numbers, and recognises a duplicate", async () => {
    const { down, run } = after();
    const [ack] = await run(at(1, down({ acknowledgment: 201, options: [1, 1, 5, 10, u32(1001), u32(1101)] })));
    expect(ack.fields).toMatchObject({
      "tcp.options.sack_le": "1",
      "tcp.options.sack_re": "101",
      "tcp.options.sack.dsack_le": "1",
    });
  });

  it("tells a snapped header from a malformed one", async () => {
    const frame = tcpFrame({ options: [8, 10, u32(1), u32(2)] }, "data");
    const badLength = Buffer.from(frame).fill(0x20, 46, 47);
    const [short, bad] = await dissect([snapped(frame, 58), badLength]);
    expect([short.has("_ws.short"), short.has("_ws.malformed")]).toEqual([true, false]);
    expect(bad.has("tcp.bogus_header_length")).toBe(true);
  });

  it.each([21, 22, 25, 80, 443])(
    "hands nothing to the protocol of port %i if only headers were captured",
    async (port) => {
      const [segment] = await dissect([snapped(tcpFrame({ port }, "some data"), 54)]);
      expect([segment.fields["frame.protocols"], segment.has("_ws.short")]).toEqual(["eth:ethertype:ip:tcp", false]);
      expect(segment.info).toContain("Len=9");
    },
  );

  it("validates the checksum when asked to", async () => {
    const good = tcpFrame({}, "odd");
    const bad = Buffer.from(good).fill(0, good.length - 1);
    const packets = await dissect([good, bad], { preferences: { "tcp.check_checksum": "TRUE" } });
    expect(packets.map((packet) => packet.fields["tcp.checksum.status"])).toEqual(["1", "0"]);
  });
});
