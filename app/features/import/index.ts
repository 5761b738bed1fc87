// Hex dumps, from the menu or pasted onto the start page.
import { addCommands } from "../../state/commands";
import { currentSession } from "../../state/workspace";

const show = async (text?: string) => (await import("./dialog")).showImport(text);

addCommands([{ title: "Import hex dump…", places: { File: 130 }, run: () => show() }]);

document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const elsewhere = (event.target as Element).closest("input, textarea, dialog") || currentSession.get();
  if (!elsewhere && /[\da-f]{2}/i.test(text)) show(text);
});
