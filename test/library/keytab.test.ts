import { expect, it } from "vitest";
import { openCapture } from "../../dist/library/node.js";
import { apRequest, key, keytab, ticket } from "../dissectors/identity/realm";
import { pcap, udpFrame } from "../support/packets";

it("decrypts Kerberos with a keytab, and refuses another file", async () => {
  const [serviceKey, session] = [key(18, "service"), key(18, "session")];
  const file = pcap([udpFrame({ port: 88 }, apRequest(ticket("cifs/reef", serviceKey, session), session))]);
  const capture = await openCapture(file, { keytab: keytab({ "cifs/reef": serviceKey }) });
  const clients: unknown[] = [];
  for await (const { fields } of capture.packets({ fields: ["kerberos.CNameString"] })) {
    clients.push(...fields["kerberos.CNameString"]);
  }
  expect(clients).toEqual(["krill", "krill"]);
  await expect(openCapture(file, { keytab: Buffer.from("text") })).rejects.toMatchObject({ name: "KeytabError" });
});
