import { expect } from "vitest";
import { apRequest, key, keytab, ticket } from "../dissectors/identity/realm";
import { pcap, udpFrame } from "../support/packets";
import { browserTest, eventually } from "./harness";

const test = browserTest();

const [serviceKey, session] = [key(18, "service"), key(18, "session")];
const capture = pcap([udpFrame({ port: 88 }, apRequest(ticket("cifs/reef", serviceKey, session), session))]);
const keys = keytab({ "cifs/reef": serviceKey });
const [ENCRYPTED, DECRYPTED] = [["AP-REQ, service cifs/reef"], ["AP-REQ, client krill, service cifs/reef"]];

test("a dropped keytab decrypts Kerberos whatever its name, until it is forgotten", async ({ app }) => {
  await app.open(capture);
  await eventually(() => app.column("Info")).toEqual(ENCRYPTED);
  await app.drop({ "reef.bin": keys });
  await eventually(() => app.column("Info")).toEqual(DECRYPTED);
  await app.menu("Tools", "Kerberos keys", "Forget all keytabs");
  await eventually(() => app.column("Info")).toEqual(ENCRYPTED);
});

test("a keytab does not outlast the page, even when TLS keys are kept", async ({ app }) => {
  await app.drop({ "reef.keytab": keys, "login.pcap": capture });
  await eventually(() => app.column("Info")).toEqual(DECRYPTED);
  await app.menu("Tools", "TLS keys", "Keep keys in this browser");
  await app.reload();
  await app.open(capture);
  await eventually(() => app.column("Info")).toEqual(ENCRYPTED);
});

test("a file that only has a keytab's name gets an error", async ({ app }) => {
  await app.drop({ "notes.keytab": Buffer.from("some text") });
  const notice = app.page.getByText("It is not a Kerberos keytab.");
  expect(await notice.innerText()).toContain("“notes.keytab” could not be used.");
});
