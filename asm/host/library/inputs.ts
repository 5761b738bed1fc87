import type { CaptureInput } from "./api";

async function* readAll(stream: ReadableStream<Uint8Array>): AsyncIterable<Uint8Array> {
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

export async function* chunksOf(input: Exclude<CaptureInput, string>): AsyncIterable<Uint8Array> {
  if (input instanceof Uint8Array) yield input;
  else if (input instanceof Blob) yield* readAll(input.stream());
  else if ("getReader" in input) yield* readAll(input);
  else yield* input;
}
