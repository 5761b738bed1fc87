import { Gunzip } from "fflate";
import type { Decompress } from "./compression";
import { decodeInSteps } from "./push-decoder";

/** DEFLATE unpacks at most a thousandfold. */
const STEP = 64 * 1024;

export const gunzip: Decompress = (chunks) => decodeInSteps("gzip", STEP, (emit) => new Gunzip(emit), chunks);
