// The library under Node.
import { useBrotli } from "../asm/host/decompressors";
import { decompressed } from "../asm/host/files/compression";
import type * as api from "../asm/host/library/api";
import { openSourceAsFile } from "../asm/host/library/capture-file";
import { chunksOf } from "../asm/host/library/inputs";
import { brotli } from "./brotli";
import { engineModule } from "./installation";
import { openSource } from "./io/input";
import { SpoolSource } from "./io/spool-source";

let compiled: WebAssembly.Module | undefined;

export const openCapture: typeof api.openCapture = async (input, options) => {
  compiled ??= engineModule();
  useBrotli(brotli);
  const source = typeof input === "string" ? openSource(input) : SpoolSource.of(decompressed(chunksOf(input)));
  return openSourceAsFile(compiled, source, options);
};
