import type { CaptureMetadata } from "./format";
import type { Frame, Secrets } from "./frames";
import { PcapWriter } from "./pcap-writer";
import { PcapngWriter } from "./pcapng-writer";

/** tshark's names for them. "nsecpcap" is pcap with nanoseconds. */
export type SaveFormat = "pcapng" | "pcap" | "nsecpcap";

/** Builds a capture file piece by piece. It leaves out what its format has no place for. */
export interface CaptureWriter {
  /** The number of bytes that `take` would return. */
  readonly pending: number;
  /** Adds those of a capture's interfaces and names that have not been added yet. */
  describe(metadata: Pick<CaptureMetadata, "interfaces" | "names">): void;
  addSecrets(secrets: Secrets): void;
  /** @throws CaptureFileError if the format cannot hold the frame */
  addFrame(frame: Frame): void;
  /** Adds what belongs at the end of the file. */
  finish(): void;
  /** The whole records added since the last call. They are valid until more is added. */
  take(): Uint8Array;
}

/** @param origin the capture whose comments, origin and byte order the file takes on */
export function createWriter(format: SaveFormat, origin: CaptureMetadata): CaptureWriter {
  // Some link types' headers follow the file's byte order, so a copy keeps it.
  const little = !origin.interfaces[0]?.bigEndian;
  return format === "pcapng" ? new PcapngWriter(origin, little) : new PcapWriter(format === "nsecpcap", little);
}
