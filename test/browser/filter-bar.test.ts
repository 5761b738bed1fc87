import { expect } from "vitest";
import { browserTest, eventually } from "./harness";

const test = browserTest();

test("a misspelt name is marked as it is typed, is not applied, and is mended by a click", async ({ app }) => {
  await app.open();
  await app.filterBar.pressSequentially("tcp.prot == 8080");
  await eventually(() => app.filterBar.getAttribute("aria-invalid")).toBe("true");
  await eventually(() => app.page.locator("bl-filter-bar u").allTextContents()).toEqual(["tcp.prot"]);
  await app.filterBar.press("Enter");
  expect(await app.page.getByRole("alert").innerText()).toContain("tcp.port");
  expect(await app.displayed()).toBe(100);

  await app.page.getByRole("button", { name: "Use tcp.port" }).click();
  await app.page.keyboard.press("Enter");
  await app.settled();
  expect(await app.frames()).toEqual([91, 92]);
});

test("fields and values are completed from the keyboard", async ({ app }) => {
  await app.open();
  await app.page.keyboard.press("/");
  await app.page.keyboard.type("ip.prot");
  await eventually(() => app.page.getByRole("option").first().innerText()).toMatch(/^ip\.proto/);
  await app.page.keyboard.press("Tab");
  await app.page.keyboard.type(' == "ICM');
  await eventually(() => app.page.getByRole("option").first().innerText()).toMatch(/^"ICMP"/);
  for (const key of ["ArrowDown", "Enter"]) await app.page.keyboard.press(key);
  expect(await app.filterBar.inputValue()).toBe('ip.proto == "ICMP"');
  await app.page.keyboard.press("Enter");
  await app.settled();
  expect(await app.frames()).toEqual([3, 4, 5, 6, 94, 95, 96, 97, 98]);
});

test("applied filters are offered again after a reload, the newest first", async ({ app }) => {
  await app.open();
  for (const filter of ["arp", "udp", "nonsense ==", "arp"]) await app.filter(filter);
  await app.reload();
  await app.open();
  await app.filterBar.press("ArrowDown");
  expect(await app.page.getByRole("option").locator("code").allTextContents()).toEqual(["arp", "udp"]);
});

test("the selected packet stays selected and in view through a filter and back", async ({ app }) => {
  await app.open();
  await app.filter("tcp.port == 8080");
  await app.select(92);
  await app.filter("");
  await eventually(() => app.row(92).getAttribute("aria-selected")).toBe("true");
  await app.filter("arp");
  await app.showsPacket(1);
});

test("a filter that matches nothing says so, and offers the way back", async ({ app }) => {
  await app.open();
  await app.filter("tcp.port == 1");
  expect(await app.displayed()).toBe(0);
  expect(await app.tree.getByRole("treeitem").count()).toBe(0);
  await app.page.getByRole("button", { name: "Show all" }).click();
  await eventually(() => app.displayed()).toBe(100);
});

test("a field reference takes its value from the selected packet", async ({ app }) => {
  await app.open();
  await app.select(7);
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the filter language
  await app.filter("udp.port == ${udp.srcport}");
  expect(await app.frames()).toEqual([7, 8]);
});
