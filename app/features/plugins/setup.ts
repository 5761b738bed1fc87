// In the engine's worker: loads the plugins, and keeps the page told which one is running.
import type { Capture } from "../../../asm/host/capture";
import { PluginError, Plugins } from "../../../asm/host/plugins";
import type { PluginProblem, PluginReport, PluginSetup } from "./messages";
import { importAlone, seal } from "./seal";

const HEARTBEAT_MILLISECONDS = 250;
let heartbeat: ReturnType<typeof setInterval> | undefined;

function problemOf(thrown: unknown): PluginProblem {
  const error = thrown instanceof PluginError && thrown.cause ? thrown.cause : thrown;
  const line = /blob:\S+?:(\d+):\d+\)?$/m.exec(error instanceof Error ? (error.stack ?? "") : "")?.[1];
  const message = (error instanceof Error ? error.message : String(error)).replace(/blob:\S+/g, "the plugin");
  return { message, line: line ? Number(line) : undefined };
}

export default async function setUp(capture: Capture, setup: PluginSetup): Promise<void> {
  const channel = seal(setup.channel);
  const report = (what: PluginReport) => channel.postMessage(what);
  clearInterval(heartbeat);
  heartbeat = setInterval(() => report({}), HEARTBEAT_MILLISECONDS);

  const plugins = Plugins.of(capture);
  plugins.onActive = ({ name }) => report({ active: name });
  plugins.onError = (_, error) => {
    plugins.onError = undefined;
    report({ problem: problemOf(error) });
  };
  const failures: string[] = [];
  for (const { name, source } of setup.plugins) {
    try {
      report({ active: name });
      plugins.add(name, (await importAlone(source)).default);
    } catch (error) {
      const problem = problemOf(error);
      report({ problem });
      failures.push(
        `The plugin ${name} did not load${problem.line ? ` (line ${problem.line})` : ""}: ${problem.message}`,
      );
    }
  }
  report({ statistics: plugins.loaded.flatMap(({ statistics }) => statistics) });
  if (failures.length > 0) throw new Error(failures.join(" "));
}
