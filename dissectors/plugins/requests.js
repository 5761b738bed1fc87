// Requests and responses on UDP port 1237, matched by an id within their conversation.

/** @typedef {{ requestFrame: number, requestTime: number, responseFrame?: number }} Exchange */

/** @type {import("baleen").Plugin} */
export default (baleen) => {
  const ask = baleen.protocol("ask", "Ask and Answer");
  const IS_RESPONSE = ask.flag("response", "Response");
  const ID = ask.uint16("id", "Id");
  const RESPONSE_IN = ask.frameNumber("response_in", "Response in");
  const REQUEST_IN = ask.frameNumber("request_in", "Request in");
  const TIME = ask.duration("time", "Response time");
  const UNASKED = ask.expert("unasked", "Nothing asked for this response", "warning");

  const dissector = ask.dissector((packet) => {
    const { frame } = packet;
    const isResponse = packet.read(IS_RESPONSE);
    const id = packet.read(ID);
    packet.info(`${isResponse ? "Response" : "Request"} ${id}`);

    // An id may be used again, so each frame remembers the exchange that it belonged to when it came.
    const latest = packet.state(() => /** @type {Map<number, Exchange>} */ (new Map()));
    if (frame.firstPass && !isResponse) latest.set(id, { requestFrame: frame.number, requestTime: frame.time });
    const exchange = packet.remember(latest.get(id));

    if (!exchange) packet.report(UNASKED);
    else if (isResponse) {
      if (frame.firstPass) exchange.responseFrame ??= frame.number;
      packet.add(REQUEST_IN, exchange.requestFrame);
      packet.add(TIME, BigInt(frame.time - exchange.requestTime));
    } else if (exchange.responseFrame) packet.add(RESPONSE_IN, exchange.responseFrame);
  });

  baleen.table("udp.port").register(1237, dissector);
};
