import { addSessionCommands } from "../../state/session-commands";

addSessionCommands([
  { title: "Calls", places: { Telephony: 100 }, run: async (session) => (await import("./lists")).openCalls(session) },
  {
    title: "RTP streams",
    places: { Telephony: 110 },
    run: async (session) => (await import("./lists")).openStreams(session),
  },
]);
