// Chat on TCP port 1236. Each message is its length in two bytes, a name with a length of its own, and a text.

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const chat = baleen.protocol("chat", "Chat");
  const LENGTH = chat.uint16("length", "Length").unit("bytes");
  const NAME_LENGTH = chat.uint8("name_length", "Length");
  const NAME = chat.string("name", "Name");
  const TEXT = chat.string("text", "Text");

  const dissector = chat
    .dissector((packet) => {
      packet.read(LENGTH);
      const sender = packet.branch("Sender", 1 + packet.u8At(0));
      const name = sender.read(NAME, sender.read(NAME_LENGTH));
      sender.title(`: ${name}`);
      packet.info(`${name}: ${packet.read(TEXT, packet.remaining)}`);
    })
    .framedBy((packet) => (packet.remaining < 2 ? 0 : 2 + packet.u16At(0)));

  baleen.table("tcp.port").register(1236, dissector);
};
