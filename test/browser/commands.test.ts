import { expect } from "vitest";
import { browserTest, eventually } from "./harness";

const test = browserTest({ timezoneId: "UTC" });

test("the palette runs a command that is found by a few words", async ({ app }) => {
  await app.open();
  await app.page.keyboard.press("Control+k");
  await app.page.getByRole("combobox", { name: "Command" }).fill("date utc");
  await app.page.keyboard.press("Enter");
  await eventually(async () => (await app.column("Time"))[0]).toMatch(/^\d{4}-\d\d-\d\d \d\d:/);
});

test("the menu bar and its submenus work from the keyboard", async ({ app }) => {
  await app.open();
  await app.page.getByRole("menuitem", { name: "View" }).focus();
  for (const key of ["ArrowDown", "End", "ArrowRight", "d", "Enter"]) await app.page.keyboard.press(key);
  expect(await app.page.locator("html").getAttribute("data-theme")).toBe("dark");
  expect(await app.page.getByRole("menu").count()).toBe(0);
});

test("a shortcut from the sheet goes to a packet, and refuses a number that none has", async ({ app }) => {
  await app.open();
  await app.page.keyboard.press("?");
  expect(await app.page.getByRole("dialog").innerText()).toMatch(/Go to packet…\s+Ctrl\+G/);
  await app.page.keyboard.press("Escape");
  await app.page.keyboard.press("Control+g");
  const number = app.page.getByRole("textbox", { name: "Packet number" });
  await number.fill("101");
  await number.press("Enter");
  expect(await number.evaluate((input: HTMLInputElement) => input.validationMessage)).toContain("1 to 100");
  await number.fill(" 77 ");
  await number.press("Enter");
  await app.showsPacket(77);
  await eventually(() => app.frames()).toContain(77);
});
