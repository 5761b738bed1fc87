// The sample's client. Its argument is the file of the server's certificate.
import { spawnSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { Resolver } from "node:dns/promises";
import { NAMES, SERVER } from "./network";

const [WEB, API, SECURE] = NAMES;
const resolver = new Resolver();
resolver.setServers([SERVER.ipv4]);

async function curl(name: string, family: "resolve4" | "resolve6", ...args: string[]): Promise<void> {
  const [address] = await resolver[family](name);
  const target = family === "resolve6" ? `[${address}]` : address;
  spawnSync("curl", [
    "--noproxy",
    "*",
    "--resolve",
    `${name}:80:${target}`,
    "--resolve",
    `${name}:443:${target}`,
    ...args,
  ]);
}

spawnSync("ping", ["-c", "2", "-i", "0.2", SERVER.ipv4]);
await curl(WEB, "resolve4", "--compressed", `http://${WEB}/`, `http://${WEB}/favicon.ico`);
await curl(API, "resolve6", `http://${API}/sightings`);
await curl(API, "resolve4", "--json", '{"species":"Humpback","count":2}', `http://${API}/sightings`);
await curl(SECURE, "resolve4", "--cacert", process.argv[2], `https://${SECURE}/sightings`);
await curl(SECURE, "resolve6", "--cacert", process.argv[2], "--tls-max", "1.2", "--compressed", `https://${SECURE}/`);

// Things that go wrong: an unknown name, a closed TCP port, a closed UDP port.
await resolver.resolve4("missing.example.com").catch(() => undefined);
spawnSync("curl", ["--noproxy", "*", `http://${SERVER.ipv4}:8080/`]);
const socket = createSocket("udp4");
await new Promise((sent) => socket.send("anyone there?", 40404, SERVER.ipv4, sent));
socket.close();

// One datagram in two fragments, then IPv6.
spawnSync("ping", ["-c", "1", "-s", "2000", SERVER.ipv4]);
spawnSync("ping", ["-c", "1", SERVER.ipv6]);
