export type { Ends, Layer, TapRecord, Value } from "./record";
export { runTaps, type TapOptions, TapRun } from "./run";
export type { FrameHandler, Tap, TapFrame } from "./tap";
