// The rows or trees of many frames, for searching and exporting them.
import { FieldType } from "../../abi/fields";
import type { Capture } from "../capture";
import type { Handle } from "../engine";
import { columnField, createFieldPrinter } from "../printers";
import { decodeTrees } from "../tree";
import type { PacketDetails, RowLayout } from "../types";
import { FrameSet, isEmpty } from "./bitmap";
import { sweepChosen, type Work } from "./scan";

const LONGEST_VALUE = 1 << 20;

/** Dissects frames in the capture's order, and hands over the output after each step. */
async function dissect(capture: Capture, frames: FrameSet, listener: () => Handle, take: () => void, work: Work) {
  const { engine } = capture;
  const pass = engine.createPass(listener);
  try {
    for (let page = 0; page < frames.pageCount; page++) {
      if (isEmpty(frames.page(page))) continue;
      for await (const _ of sweepChosen(engine, pass, page, frames.page(page))) {
        take();
        await work.breathe();
      }
    }
  } finally {
    engine.core.releasePass(pass);
  }
}

/** Each frame's cells, in the order of `frames`. */
export async function readCells(
  capture: Capture,
  frames: Uint32Array,
  layout: RowLayout,
  work: Work,
): Promise<string[][]> {
  const { engine, registry } = capture;
  const fields = ["frame.number", ...layout.columns.map(columnField)];
  const byFrame = new Map<number, string[]>();
  const take = () => {
    for (const [frame, ...cells] of engine.takeTable()) byFrame.set(Number(frame), cells);
  };
  engine.core.setTimeFormat(layout.timeFormat);
  await dissect(
    capture,
    FrameSet.of(frames),
    () => createFieldPrinter(engine, registry, { fields }, LONGEST_VALUE),
    take,
    work,
  );
  return Array.from(frames, (frame) => byFrame.get(frame) ?? []);
}

/** In the order of `frames`. */
export async function readTrees(capture: Capture, frames: Uint32Array, work: Work): Promise<PacketDetails[]> {
  const { engine, registry } = capture;
  const byFrame = new Map<number, PacketDetails>();
  const take = () => {
    for (const details of decodeTrees(engine.takeOutput(), registry)) byFrame.set(details.frame, details);
  };
  registry.refresh();
  await dissect(capture, FrameSet.of(frames), () => engine.core.createTreeWriter(LONGEST_VALUE), take, work);
  return Array.from(frames, (frame) => byFrame.get(frame) ?? []).flat();
}

/** The frames, and those that hold the other pieces of what is reassembled in them, in order. */
export async function withDependencies(capture: Capture, frames: Iterable<number>, work: Work): Promise<Uint32Array> {
  const { engine, registry } = capture;
  const pieces = registry
    .all()
    .filter(({ name, type }) => type === FieldType.FrameNumber && /[._](segment|fragment)$/.test(name));
  const format = { fields: [...new Set(pieces.map(({ name }) => name))], separator: "," };
  const all = FrameSet.of(frames);
  // A segment may itself be made of fragments.
  for (let fresh = all.copy(); fresh.count > 0; ) {
    const found = new Set<number>();
    const take = () => {
      for (const [number] of engine.takeText().matchAll(/\d+/g))
        if (!all.has(Number(number))) found.add(Number(number));
    };
    await dissect(capture, fresh, () => createFieldPrinter(engine, registry, format), take, work);
    found.delete(0);
    fresh = FrameSet.of(found);
    for (let page = 0; page < fresh.pageCount; page++) all.add(page, fresh.page(page));
  }
  return all.toArray();
}
