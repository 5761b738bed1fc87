// A tunnel on UDP port 1235: one byte that says how the rest is packed, and then an IP packet.

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const squeeze = baleen.protocol("squeeze", "Squeezed Tunnel");
  const PACKING = squeeze.uint8("packing", "Packing").named({ 0: "None", 1: "zlib", 2: "XOR" });
  const DAMAGED = squeeze.expert("damaged", "The payload does not decompress", "error");
  const KEY = squeeze.numberSetting("key", "The byte that XOR packing uses", 0x5a);
  const ip = baleen.dissector("ip");

  /** @param {import("baleen").Packet} packet */
  function unpack(packet) {
    const packing = packet.read(PACKING);
    if (packing === 1) return packet.decompress("zlib", "Decompressed");
    if (packing !== 2) return packet;
    const plain = packet.bytes(packet.remaining).map((byte) => byte ^ KEY.value);
    return packet.over(plain, "Unmasked");
  }

  const dissector = squeeze.dissector((packet) => {
    const payload = unpack(packet);
    if (payload) ip.handOff(payload);
    else packet.report(DAMAGED);
  });

  baleen.table("udp.port").register(1235, dissector);
};
