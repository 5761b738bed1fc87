import { erf } from "./erf";
import {
  CaptureFileError,
  type CaptureMetadata,
  type CaptureReader,
  type FormatReader,
  HEAD_LENGTH,
  type RecordSink,
} from "./format";
import { modifiedPcaps } from "./modified-pcap";
import { isKnownMiss, LineEndWatch, notACapture } from "./near-miss";
import { netmon } from "./netmon";
import { nanosecondPcap, pcap } from "./pcap";
import { pcapng } from "./pcapng";
import { snoop } from "./snoop";

/** ERF comes last, since it is recognised by plausibility alone. */
const FORMATS = [pcapng, ...modifiedPcaps, pcap, nanosecondPcap, snoop, netmon, erf];

/** A reader for a capture of any format, which it recognises by content. */
export function createReader(sink: RecordSink): CaptureReader {
  const metadata: CaptureMetadata = { format: "", interfaces: [], comments: [], names: [] };
  const lineEnds = new LineEndWatch();
  let reader: FormatReader | undefined;
  return {
    metadata,

    read(bytes, offset) {
      reader ??= FORMATS.find((format) => format.recognises(bytes))?.open(sink, metadata);
      if (!reader && (bytes.length >= HEAD_LENGTH || isKnownMiss(bytes))) throw notACapture(bytes);
      lineEnds.look(bytes, offset);
      try {
        return reader?.read(bytes, offset) ?? 0;
      } catch (error) {
        throw lineEnds.explain(error);
      }
    },

    end(rest, offset) {
      if (!reader) throw notACapture(rest);
      reader.end?.(rest, offset);
      if (rest.length === 0) return;
      const place = offset === 0 ? "its header" : `a record that begins at byte ${offset}`;
      const message = `The file is cut short: it ends at byte ${offset + rest.length}, in the middle of ${place}.`;
      throw lineEnds.explain(new CaptureFileError(message, "truncated", offset));
    },
  };
}
