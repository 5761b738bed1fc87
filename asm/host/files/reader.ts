import { CaptureFileError, type CaptureMetadata, type CaptureReader, HEAD_LENGTH, type RecordSink } from "./format";
import { notACapture } from "./near-miss";
import { nanosecondPcap, pcap } from "./pcap";
import { pcapng } from "./pcapng";

const FORMATS = [pcap, nanosecondPcap, pcapng];

/** A reader for a capture of any format, which it recognises by content. */
export function createReader(sink: RecordSink): CaptureReader {
  const metadata: CaptureMetadata = { format: "", interfaces: [], comments: [], names: [] };
  let read: CaptureReader["read"] | undefined;
  return {
    metadata,

    read(bytes, offset) {
      read ??= FORMATS.find((format) => format.recognises(bytes))?.open(sink, metadata);
      if (read) return read(bytes, offset);
      if (bytes.length >= HEAD_LENGTH) throw notACapture(bytes);
      return 0;
    },

    end(rest, offset) {
      if (!read) throw notACapture(rest);
      if (rest.length === 0) return;
      const place = offset === 0 ? "its header" : `a record that begins at byte ${offset}`;
      const message = `The file is cut short: it ends at byte ${offset + rest.length}, in the middle of ${place}.`;
      throw new CaptureFileError(message, "truncated", offset);
    },
  };
}
