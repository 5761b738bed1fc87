// Sends numbered UDP datagrams to itself on loopback at a steady rate, once its parent says so.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { constants, setPriority } from "node:os";

const socket = createSocket("udp4").bind(0, "127.0.0.1");
await once(socket, "listening");
socket.connect(socket.address().port, "127.0.0.1");
await once(socket, "connect");
process.send(socket.address().port);

const [{ rate, seconds }] = await once(process, "message");
// A real link does not slow down when the machine is busy.
if (process.getuid() === 0) setPriority(constants.priority.PRIORITY_HIGH);
const payload = Buffer.alloc(64);
const pause = new Int32Array(new SharedArrayBuffer(4));
const start = performance.now();
let sent = 0;
while (sent < rate * seconds) {
  const due = Math.min(rate * seconds, ((performance.now() - start) * rate) / 1000);
  if (sent >= due) Atomics.wait(pause, 0, 0, 0.5);
  for (; sent < due; sent++) {
    payload.writeUInt32BE(sent);
    socket.send(payload);
  }
}
process.send({ sent, achieved: Math.round((1000 * sent) / (performance.now() - start)) }, () => process.exit());
