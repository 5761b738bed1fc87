import { expect } from "vitest";
import { browserTest, eventually } from "../browser/harness";
import { utf16 } from "../support/bytes";
import { udpFrame } from "../support/packets";

const test = browserTest();

test("imports a pasted payload under made-up headers, after naming the line at fault", async ({ app }) => {
  await app.menu("File", "Import hex dump…");
  const dump = app.page.getByRole("textbox", { name: "Hex dump" });
  const submit = app.page.getByRole("button", { name: "Import" });
  await dump.fill("0000  68 69\n0004  21");
  await submit.click();
  await eventually(() => app.page.getByRole("alert").innerText()).toContain("Line 2");
  await dump.fill("0000  68 69\n0002  21");
  await app.page.getByLabel("Each packet begins with").selectOption("udp");
  await app.page.getByLabel("Destination port").fill("4321");
  await submit.click();
  await app.settled();
  await app.filter('udp.dstport == 4321 && udp.payload == "hi!"');
  expect(await app.column("Source")).toEqual(["10.1.1.1"]);
});

test("imports a file in UTF-16", async ({ app }) => {
  await app.menu("File", "Import hex dump…");
  const buffer = utf16(`\ufeff${udpFrame({}, "x").toString("hex")}\r\n`);
  await app.page.getByLabel("Or read a file").setInputFiles({ name: "dump.txt", mimeType: "", buffer });
  await app.page.getByRole("button", { name: "Import" }).click();
  await app.settled();
  expect(await app.column("Source")).toEqual(["192.0.2.1"]);
});
