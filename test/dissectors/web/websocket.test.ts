import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, it } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { bytes, sized, u16 } from "../../support/bytes";
import { dissect } from "../../support/engine";
import { connection, snapped } from "../../support/packets";
import { HOST, listen, recordStreams } from "./recording";
import { dissectChecked, get, lines, valuesIn } from "./support";

describe("WebSocket", () => {
  it.each([false, true])("reads masked, fragmented and long messages (compressed: %s)", async (isCompressed) => {
    const perMessageDeflate = isCompressed && { threshold: 0 };
    const server = createServer();
    new WebSocketServer({ server, perMessageDeflate }).on("connection", (socket) => {
      socket.on("message", (data) => socket.send(data.toString()));
    });
    const messages = ["the same words", "the same words", "é".repeat(40000)];
    const frames = await recordStreams(
      await listen(server),
      async (port) => {
        const socket = new WebSocket(`ws://${HOST}:${port}/`, { perMessageDeflate });
        await once(socket, "open");
        for (const message of messages) {
          socket.send(message.slice(0, 4), { fin: false });
          socket.send(message.slice(4));
          await once(socket, "message");
        }
        socket.close(1001, "bye");
        await once(socket, "close");
      },
      80,
    );
    server.close();
    const dissected = await dissectChecked(frames);
    expect(valuesIn(dissected, "websocket.payload.text")).toEqual(messages.flatMap((message) => [message, message]));
    expect(valuesIn(dissected, "websocket.payload.close.reason")).toEqual(["bye", "bye"]);
  });

  it("marks a close frame with half a status, and a snapped frame", async () => {
    const tcp = connection({ port: 80 });
    const opening = [tcp.client(get()), tcp.server(lines("HTTP/1.1 101 Switching Protocols", "Upgrade: websocket"))];
    const frames = await dissect([
      ...opening,
      tcp.server(bytes(0x88, 1, 3)),
      snapped(tcp.server([0x81, 126, sized(u16, "x".repeat(200))])[0], 57),
    ]);
    expect([frames[2].has("_ws.malformed"), frames[3].has("_ws.short")]).toEqual([true, true]);
  });
});
