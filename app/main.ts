import "./styles/tokens.css";
import "./styles/controls.css";
import "./views/shell";
import { listenForShortcuts } from "./state/commands";
import { warmEngine } from "./state/engine";
import { reportError } from "./state/notices";
import { settingsLoaded } from "./state/settings";
import { sweepScratchFiles } from "./storage/scratch";

// A feature registers its commands and views when imported, and imports anything heavy on use.
import.meta.glob("./features/*/index.ts", { eager: true });

addEventListener("unhandledrejection", (event) => reportError(event.reason));
warmEngine();
listenForShortcuts();
sweepScratchFiles();
settingsLoaded.then(() => document.body.append(document.createElement("bl-shell")));
