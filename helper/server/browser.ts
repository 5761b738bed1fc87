import { spawn } from "node:child_process";
import { report } from "../io/output";

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["open"],
  // `start` needs a shell, which would read the address as a command.
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

export function openBrowser(url: string): void {
  const [program, ...args] = process.env.BROWSER ? [process.env.BROWSER] : (OPENERS[process.platform] ?? ["xdg-open"]);
  const advise = () => report("No browser could be started. Open the address above in one.");
  spawn(program, [...args, url], { detached: true, stdio: "ignore" })
    .on("error", advise)
    .on("exit", (status) => status && advise())
    .unref();
}
