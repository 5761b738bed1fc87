import { addCommands } from "../../state/commands";

addCommands([
  {
    title: "Command palette…",
    places: { Help: 100 },
    keys: ["Mod+K"],
    run: async () => (await import("./palette")).showPalette(),
  },
  {
    title: "Keyboard shortcuts",
    places: { Help: 110 },
    keys: ["?"],
    run: async () => (await import("./shortcuts")).showShortcuts(),
  },
]);
