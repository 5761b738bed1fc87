import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { baleen, scratch } from "../../cli/support";
import { u16le, u32le, utf16, zeros } from "../../support/bytes";
import { connection, pcap } from "../../support/packets";
import {
  block,
  createRequest,
  createResponse,
  NO_MORE_COMMANDS,
  readRequest,
  readResponse,
  SMB2,
  sessionMessage,
  share,
  smb,
  writeRequest,
  writeResponse,
} from "./support";

const path = scratch();

function exported(folder: string, frames) {
  const args = ["-r", path("capture.pcap", pcap(frames)), "-q", "--export-objects", `smb,${path(folder)}`];
  expect(baleen(args)).toMatchObject({ status: 0, errors: "" });
  return Object.fromEntries(
    readdirSync(path(folder)).map((name) => [name, readFileSync(path(`${folder}/${name}`), "utf8")]),
  );
}

describe("exporting files from SMB", () => {
  it("puts reads and writes of SMB 2 in order, and leaves out pipes", () => {
    const { frames, exchange } = share();
    exchange(SMB2.create, createRequest("docs\\read.txt"), createResponse(1));
    exchange(SMB2.create, createRequest("..\\written.txt"), createResponse(2));
    exchange(SMB2.read, readRequest(1, 11, 100), readResponse("krill"), { size: 30 });
    exchange(SMB2.write, writeRequest(2, 4, "the way"), writeResponse(7), { size: 30 });
    exchange(SMB2.read, readRequest(1, 0, 7), readResponse("Whales "));
    exchange(SMB2.write, writeRequest(2, 0, "All "), writeResponse(4));
    exchange(SMB2.read, readRequest(1, 5, 6), readResponse("s eat "));
    expect(exported("disk", frames)).toEqual({ "read.txt": "Whales eat krill", "written.txt": "All the way" });

    const pipes = share(2);
    pipes.exchange(SMB2.create, createRequest("MsFteWds"), createResponse(1));
    pipes.exchange(SMB2.write, writeRequest(1, 0, "a query"), writeResponse(7));
    expect(exported("pipes", pipes.frames)).toEqual({});
  });

  it("does so for SMB 1", () => {
    const tcp = connection({ port: 445 });
    const write = (id: number, offset: number, data: string) =>
      tcp.client(
        sessionMessage(
          smb(
            0x2f,
            { id },
            block([NO_MORE_COMMANDS, u16le(9), u32le(offset), zeros(10), u16le(data.length), u16le(59)], data),
          ),
        ),
      );
    const frames = [
      tcp.client(sessionMessage(smb(0x2d, { id: 1 }, block([NO_MORE_COMMANDS, zeros(26)], [0, utf16("\\old.txt\0")])))),
      tcp.server(sessionMessage(smb(0x2d, { id: 1, status: 0 }, block([NO_MORE_COMMANDS, u16le(9), zeros(24)])))),
      write(2, 6, "second"),
      write(3, 0, "first "),
    ];
    expect(exported("old", frames)).toEqual({ "old.txt": "first second" });
  });
});
