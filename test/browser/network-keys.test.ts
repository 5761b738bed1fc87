import { createCipheriv } from "node:crypto";
import { bytes, u32 } from "../support/bytes";
import { INNER } from "../support/messages";
import { ipFrame, pcap } from "../support/packets";
import { browserTest, eventually } from "./harness";

const test = browserTest();

test("a security association in the preferences decrypts ESP", async ({ app }) => {
  const [key, vector] = ["sixteen byte key", "a 16-byte vector"];
  const encrypted = createCipheriv("aes-128-cbc", key, vector).update(bytes(INNER, 0, 4));
  await app.open(pcap([ipFrame({ protocol: 50 }, u32(7), u32(1), vector, encrypted)]));
  await eventually(() => app.column("Protocol")).toEqual(["ESP"]);
  await app.menu("Edit", "Protocol preferences…");
  await app.answer({ Search: "esp.sa", "Security associations": `"IPv4","*","*","7","AES-CBC","${key}","NULL",""` });
  await eventually(() => app.column("Destination")).toEqual(["10.0.0.2"]);
});
