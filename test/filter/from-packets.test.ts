import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filterFor } from "../../app/state/expressions";
import { flatten, load } from "../support/engine";
import { byColumns } from "./support";

test("the filter that is made of any field selects the packet that it came from", async () => {
  const capture = await load(readFileSync("public/sample.pcapng"));
  const tried = new Set<string>();
  for (let frame = 1; frame <= capture.frameCount; frame++) {
    const details = capture.details(frame);
    for (const node of flatten(details.tree)) {
      const filter = filterFor(node, details);
      const kind = `${node.name} ${Math.min(node.length, 2)}`;
      if (!filter || tried.has(kind)) continue;
      tried.add(kind);
      const matches = await byColumns(capture, `frame.number == ${frame} && ${filter}`).catch(String);
      expect.soft(matches, filter).toEqual([frame]);
    }
  }
  expect(tried.size).toBeGreaterThan(100);
});
