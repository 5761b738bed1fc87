import { describe, expect, it } from "vitest";
import { bytes, type Part, u16, u32 } from "../../support/bytes";
import { connection } from "../../support/packets";
import { dissectChecked, expectAsInTshark, valuesIn } from "../web/support";

const message = (type: string, ...body: Part[]) => bytes(type, u32(bytes(body).length + 4), body);

describe("PostgreSQL", () => {
  it("reads a login, a query that is split over segments, its rows and an error, as tshark does", async () => {
    const tcp = connection({ port: 5432 });
    const frames = [
      tcp.open(),
      tcp.client(message("", u16(3), u16(0), "user\0krill\0\0")),
      tcp.server(message("R", u32(5), "salt")),
      tcp.client(message("p", "md5abc\0")),
      tcp.server([message("R", u32(0)), message("S", "TimeZone\0UTC\0"), message("Z", "I")]),
      tcp.client(message("Q", "SELECT n FROM t\0"), 7),
      tcp.server([
        message("T", u16(1), "n\0", u32(7), u16(1), u32(25), u16(0xffff), u32(0xffffffff), u16(0)),
        message("D", u16(1), u32(2), "42"),
        message("E", "SERROR\0C42P01\0Mno such table\0\0"),
      ]),
    ];
    const names = "type length parameter_value password query col.name val.length code message status".split(" ");
    expectAsInTshark(
      await dissectChecked(frames),
      frames,
      "",
      names.map((name) => `pgsql.${name}`),
    );
  });

  it("hands over to TLS when the server agrees", async () => {
    const tcp = connection({ port: 5432 });
    const alert = bytes(21, 3, 3, u16(2), 2, 40);
    const dissected = await dissectChecked([
      tcp.open(),
      tcp.client(message("", u32(80877103))),
      tcp.server("S"),
      tcp.client(alert),
    ]);
    expect(valuesIn(dissected, "tls.alert_message.desc")).toEqual(["40"]);
  });

  it("marks a row that lacks a value as malformed", async () => {
    const [frame] = await dissectChecked([connection({ port: 5432 }).server(message("D", u16(2), u32(1), "x"))]);
    expect(frame.has("_ws.malformed")).toBe(true);
  });
});
