// Texts in numbered fragments, on any UDP port: "FRAG", a message id, a number, and a byte that marks the last.

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const frag = baleen.protocol("frag", "Fragmented Text");
  const MAGIC = frag.string("magic", "Magic", 4);
  const ID = frag.uint16("id", "Message");
  const NUMBER = frag.uint8("number", "Fragment");
  const LAST = frag.flag("last", "Last");
  const TEXT = frag.string("text", "Text");
  const fragments = frag.fragments();

  const dissector = frag.dissector((packet) => {
    packet.read(MAGIC);
    const place = { id: packet.read(ID), number: packet.read(NUMBER), isLast: packet.read(LAST) };
    const message = fragments.add(packet, place);
    packet.info(message ? message.read(TEXT, message.remaining) : `Fragment ${place.number} of message ${place.id}`);
  });

  baleen.table("udp.port").guess(dissector, (packet) => packet.u32At(0) === 0x46524147);
};
