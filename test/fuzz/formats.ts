import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bytes, u16, u32le } from "../support/bytes";
import { FIRST_SECOND, udpFrame } from "../support/packets";

const FRAME = udpFrame({}, "payload");
const erfRecord = (second: number) =>
  bytes(u32le(0), u32le(FIRST_SECOND + second), 2, 4, u16(18 + FRAME.length), u16(0), u16(FRAME.length), u16(0), FRAME);
const erf = bytes([0, 1, 2, 3].map(erfRecord));

const SAMPLE = "public/sample.pcapng";

/** The start of the sample in each format that Baleen reads. */
export function sampleInEachFormat(): Uint8Array[] {
  const folder = mkdtempSync(join(tmpdir(), "baleen-fuzz-"));
  const files = ["pcap", "nsecpcap", "modpcap", "nokiapcap", "pcapng", "snoop", "netmon2"].map((format) => {
    execFileSync("editcap", [
      "-F",
      format,
      ...(format === "pcapng" ? ["-a", "2:A comment"] : []),
      "-r",
      format === "pcap" ? SAMPLE : join(folder, "pcap"),
      join(folder, format),
      "1-12",
    ]);
    return readFileSync(join(folder, format));
  });
  rmSync(folder, { recursive: true });
  return [...files, erf, gzipSync(files[0]), readFileSync(SAMPLE)];
}
