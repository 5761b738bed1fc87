// A toy protocol on UDP port 1234: a type, flags, a sequence number and an address.

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const foo = baleen.protocol("foo", "Foo Protocol");
  const TYPE = foo.uint8("type", "Type").named({ 1: "Initialise", 2: "Terminate", 3: "Data" });
  const FLAGS = foo
    .uint8("flags", "Flags")
    .hex()
    .bits([
      foo.flag("flags.start", "Start", 0x01),
      foo.flag("flags.end", "End", 0x02),
      foo.flag("flags.priority", "Priority", 0x04),
    ]);
  const SEQUENCE = foo.uint16("seqn", "Sequence number");
  const INITIAL_IP = foo.ipv4("initialip", "Initial address");

  const dissector = foo.dissector((packet) => {
    const type = packet.read(TYPE);
    packet.read(FLAGS);
    const sequence = packet.read(SEQUENCE);
    packet.read(INITIAL_IP);
    packet.info(`${TYPE.nameOf(type)}, sequence number ${sequence}`);
  });

  baleen.table("udp.port").register(1234, dissector);
};
