import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

const SAMPLE = "public/sample.pcapng";

/** The start of the sample in each format that editcap writes and Baleen reads. */
export function sampleInEachFormat(): Uint8Array[] {
  const folder = mkdtempSync(join(tmpdir(), "baleen-fuzz-"));
  const files = ["pcap", "nsecpcap", "modpcap", "nokiapcap", "pcapng", "snoop", "erf", "netmon2"].map((format) => {
    execFileSync("editcap", [
      "-F",
      format,
      "-r",
      format === "pcap" ? SAMPLE : join(folder, "pcap"),
      join(folder, format),
      "1-12",
    ]);
    return readFileSync(join(folder, format));
  });
  rmSync(folder, { recursive: true });
  return [...files, gzipSync(files[0]), readFileSync(SAMPLE)];
}
