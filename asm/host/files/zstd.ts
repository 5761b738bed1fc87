import { Decompress as Decoder } from "fzstd";
import type { Decompress } from "./compression";
import { decodeInSteps } from "./push-decoder";

/** Four bytes of Zstandard can stand for 128 KiB. */
const STEP = 2048;

export const unzstd: Decompress = (chunks) => decodeInSteps("zstd", STEP, (emit) => new Decoder(emit), chunks);
