// The sample's server: DNS, HTTP and HTTPS. Its arguments are the files of a key and of a certificate.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { NAMES, SERVER } from "./network";

const DNS_HEADER_SIZE = 12;
const TYPE_AAAA = 28;
const IPV4 = Buffer.from(SERVER.ipv4.split(".").map(Number));
const IPV6 = Buffer.from(SERVER.ipv6.replace("2001:db8::", "20010db8".padEnd(30, "0")), "hex");

/** RFC 1035, section 4.1. */
function answer(query: Buffer): Buffer {
  const labels: string[] = [];
  let end = DNS_HEADER_SIZE;
  for (; query[end] > 0; end += query[end] + 1) labels.push(query.toString("latin1", end + 1, end + 1 + query[end]));
  const known = NAMES.includes(labels.join(".").toLowerCase());
  const type = query.readUInt16BE(end + 1);
  const header = Buffer.from([query[0], query[1], 0x85, known ? 0x80 : 0x83, 0, 1, 0, known ? 1 : 0, 0, 0, 0, 0]);
  const address = type === TYPE_AAAA ? IPV6 : IPV4;
  const record = Buffer.from([0xc0, DNS_HEADER_SIZE, 0, type, 0, 1, 0, 0, 0x01, 0x2c, 0, address.length, ...address]);
  return Buffer.concat([header, query.subarray(DNS_HEADER_SIZE, end + 5), ...(known ? [record] : [])]);
}

const WHALES = ["Blue", "Fin", "Humpback", "Bowhead", "Minke", "Sei", "Gray"];
const PAGE = `<!doctype html>\n<title>Whales</title>\n<ul>\n${WHALES.map((name) => `  <li>${name} whale</li>\n`).join("")}</ul>\n`;
const SIGHTINGS = Array.from({ length: 60 }, (_, id) => ({ id, species: WHALES[id % 7], count: 1 + (id % 4) }));

const respond: RequestListener = async (request, response) => {
  await once(request.resume(), "end");
  if (request.url === "/") {
    response.writeHead(200, { "Content-Type": "text/html; charset=utf-8", "Content-Encoding": "gzip" });
    const page = gzipSync(PAGE);
    response.write(page.subarray(0, 64));
    await setTimeout(5);
    response.end(page.subarray(64));
  } else if (request.url === "/sightings") {
    const created = request.method === "POST";
    response.statusCode = created ? 201 : 200;
    response.setHeader("Content-Type", "application/json");
    response.end(JSON.stringify(created ? { id: SIGHTINGS.length, accepted: true } : SIGHTINGS));
  } else {
    response.statusCode = 404;
    response.setHeader("Content-Type", "text/plain");
    response.end("Not found\n");
  }
};

const [key, cert] = process.argv.slice(2).map((file) => readFileSync(file));
const dns = createSocket("udp4", (query, { port, address }) => dns.send(answer(query), port, address)).bind(53);
const servers = [dns, createServer(respond).listen(80), createSecureServer({ key, cert }, respond).listen(443)];
await Promise.all(servers.map((server) => once(server, "listening")));
console.log("listening");
