import { addSessionCommands } from "../../state/session-commands";

addSessionCommands([
  {
    title: "Compare two selected packets",
    places: { Analyze: 290, row: 290 },
    enabled: ({ selection }) => selection.count === 2,
    run: async (session) => (await import("./dialog")).showComparison(session),
  },
]);
