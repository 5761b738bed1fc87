import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, it } from "vitest";
import { baleen, scratch } from "../cli/support";
import { CLIENT, pcap, SERVER, udpFrame } from "../support/packets";
import { dns } from "./support";

const path = scratch();
const database = await (await DuckDBInstance.create()).connect();
const query = async (sql: string) => (await database.runAndReadAll(sql)).getRowsJson();

function convert(name: string, capture: Uint8Array, fields: string[], ...flags: string[]) {
  const result = baleen([
    "-r",
    path("in.pcap", capture),
    "-T",
    "parquet",
    ...fields.flatMap((field) => ["-e", field]),
    ...flags,
  ]);
  return { ...result, file: `'${path(name, result.bytes)}'` };
}

const LOOK_UP = pcap([dns("a.example"), dns("a.example", { code: 0 }), udpFrame({}, "hi")]);

describe("-T parquet", { timeout: 60_000 }, () => {
  it("writes typed columns that DuckDB reads", async () => {
    const fields = [
      "frame.number",
      "frame.time",
      "frame.time_epoch",
      "ip.src",
      "udp.srcport",
      "dns",
      "dns.flags.response",
      "dns.time",
      "data.data",
    ];
    const { file } = convert("typed.parquet", LOOK_UP, fields);
    const types = (await query(`DESCRIBE FROM ${file}`)).map(([, type]) => type);
    expect(types).toEqual([
      "BIGINT",
      "TIMESTAMP",
      "DECIMAL(19,9)",
      "VARCHAR",
      "INTEGER",
      "BOOLEAN",
      "BOOLEAN",
      "DOUBLE",
      "BLOB",
    ]);
    expect(await query(`SELECT * REPLACE (epoch_us("frame.time") AS "frame.time") FROM ${file} OFFSET 1`)).toEqual([
      ["2", "1700000000001000", "1700000000.001000000", SERVER, 53, true, true, 0.001, null],
      ["3", "1700000000002000", "1700000000.002000000", CLIENT, 40000, false, null, null, "hi"],
    ]);
  });

  it("says when it leaves repeated values out, and writes lists on request", async () => {
    expect(convert("first.parquet", LOOK_UP, ["ip.addr"]).errors).toMatch(/first value of ip.addr/);
    const { file } = convert("lists.parquet", LOOK_UP, ["ip.addr", "dns.qry.name"], "-E", "occurrence=a", "-Y", "data");
    expect(await query(`FROM ${file}`)).toEqual([[[CLIENT, SERVER], []]]);
  });

  it("writes row groups as it goes, and completes the file of a capture that is cut short", async () => {
    const { file, status } = convert("long.parquet", pcap(Array(70_001).fill(udpFrame({}, "x"))).subarray(0, -5), [
      "frame.number",
    ]);
    expect(status).toBe(2);
    expect(await query(`SELECT count(DISTINCT "frame.number") FROM ${file}`)).toEqual([["70000"]]);
    expect(await query(`SELECT num_row_groups FROM parquet_file_metadata(${file})`)).toEqual([["2"]]);
  });

  it("answers the documented query over many files, of which one is empty", async () => {
    for (const [name, filter] of [
      ["a", "dns"],
      ["b", "dns"],
      ["c", "tcp"],
    ]) {
      convert(`day-${name}.parquet`, LOOK_UP, ["ip.src", "dns.time"], "-Y", filter);
    }
    const sql = `SELECT "ip.src", count(*), quantile_cont("dns.time", 0.95) AS p95 FROM '${path("day-*.parquet")}'
      WHERE "dns.time" IS NOT NULL GROUP BY ALL ORDER BY p95 DESC`;
    expect(await query(sql)).toEqual([[SERVER, "2", 0.001]]);
  });
});
