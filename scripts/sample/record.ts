// Records public/sample.pcapng between two network namespaces of its own, which reach nothing else.
// On Linux, as root, with iproute2, ethtool, ping, curl, openssl, tcpdump and editcap: npx tsx scripts/sample/record.ts
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { CLIENT, NAMES, SERVER } from "./network";

const client = `baleen-client-${process.pid}`;
const server = `baleen-server-${process.pid}`;
const folder = mkdtempSync(join(tmpdir(), "baleen-sample-"));
const [key, certificate, recording] = ["key.pem", "certificate.pem", "recording.pcap"].map((name) =>
  join(folder, name),
);
const node = [process.execPath, "--import", "tsx"];
const children: ChildProcess[] = [];

function run(command: string, ...rest: string[]): void {
  const [program, ...args] = command.split(" ");
  execFileSync(program, [...args, ...rest], { stdio: "pipe" });
}

/** Resolves when the program first says something, which these do once they are listening. */
async function start(namespace: string, ...command: string[]): Promise<ChildProcess> {
  const child = spawn("ip", ["netns", "exec", namespace, ...command]);
  children.push(child);
  await Promise.race([once(child.stdout, "data"), once(child.stderr, "data")]);
  return child;
}

try {
  run(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 3650",
    ...["-subj", `/CN=${NAMES[2]}`, "-addext", `subjectAltName=DNS:${NAMES[2]}`, "-keyout", key, "-out", certificate],
  );
  for (const namespace of [client, server]) run(`ip netns add ${namespace}`);
  run(`ip link add eth0 netns ${client} type veth peer name eth0 netns ${server}`);
  for (const [namespace, host] of Object.entries({ [client]: CLIENT, [server]: SERVER })) {
    run(`ip -n ${namespace} link set eth0 address ${host.mac} addrgenmode none`);
    run(`ip -n ${namespace} address add ${host.ipv4}/24 dev eth0`);
    run(`ip -n ${namespace} address add ${host.ipv6}/64 dev eth0 nodad`);
    // Frames as a wire would carry them: with their checksums, and no larger than the link allows.
    run(`ip netns exec ${namespace} ethtool -K eth0 tx off rx off tso off gso off`);
    run(`ip -n ${namespace} link set eth0 up`);
  }
  await start(server, ...node, "scripts/sample/server.ts", key, certificate);
  await setTimeout(2000);
  const recorder = await start(client, "tcpdump", "-i", "eth0", "-Z", "root", "--immediate-mode", "-w", recording);
  run(`ip netns exec ${client}`, ...node, "scripts/sample/client.ts", certificate);
  await setTimeout(200);
  recorder.kill("SIGINT");
  await once(recorder, "exit");
  run("editcap -F pcapng", recording, "public/sample.pcapng");
} finally {
  for (const child of children) child.kill();
  rmSync(folder, { recursive: true });
  for (const namespace of [client, server]) run(`ip netns delete ${namespace}`);
}
