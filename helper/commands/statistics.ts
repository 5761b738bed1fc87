// `-z`: statistics, printed once the capture has been read.
import { CaptureFileError } from "../../asm/host/files/format";
import { allStatistics, findStatistic, StatisticError } from "../../asm/host/statistics";
import { allOf } from "../../asm/host/statistics/filters";
import { tableText } from "../../asm/host/statistics/table";
import { runTaps } from "../../asm/host/taps";
import { CommandError, messageOf } from "../errors";
import type { CommandLine } from "../flags";
import { output } from "../io/output";
import { checkDisplayFilter, createCapture } from "./engine";
import type { Print } from "./print";

export function listStatistics(): Promise<void> {
  const statistics = allStatistics().sort((a, b) => (a.name < b.name ? -1 : 1));
  return output.print(statistics.map(({ name, title }) => `${name.padEnd(20)}${title}\n`).join(""));
}

function find(request: string): ReturnType<typeof findStatistic> {
  try {
    return findStatistic(request);
  } catch (error) {
    throw new CommandError(`-z: ${messageOf(error)} "baleen -z help" lists the statistics.`);
  }
}

/** Checks the requests, so that a mistake shows before a capture starts. As in tshark, -Y does not limit them. */
export async function prepareStatistics(line: CommandLine): Promise<Print> {
  const capture = await createCapture(line);
  const reports = line.all("statistics").map((request) => {
    const { statistic, parameters, filter } = find(request);
    checkDisplayFilter(filter, capture);
    try {
      const analysis = statistic.create({ capture, parameters, filter });
      return {
        taps: analysis.taps.map((tap) => ({ ...tap, filter: allOf(filter, tap.filter) })),
        text: () => analysis.text?.() ?? tableText(statistic.title, filter, analysis.table()),
      };
    } catch (error) {
      throw error instanceof StatisticError ? new CommandError(`-z ${request}: ${error.message}`) : error;
    }
  });
  return async (source) => {
    const { problem, bytes } = await capture.load(source, { limit: line.integer("count", 1) });
    await runTaps(
      capture,
      reports.flatMap(({ taps }) => taps),
    );
    // tshark prints the last one first.
    for (const { text } of reports.toReversed()) await output.print(text());
    if (problem) throw new CaptureFileError(problem, "damaged", bytes);
  };
}
