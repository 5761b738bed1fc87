import { describe, expect, it } from "vitest";
import { bytes, sized, u8, u32le, utf16 } from "../../support/bytes";
import { served } from "./support";

const as = (type: string, body) => served(body, `Content-Type: ${type}`);

describe("bodies", () => {
  it("reads JSON with its paths and escapes", async () => {
    const { fields } = await as(
      "application/problem+json",
      String.raw`{"a": [1.5e3, {"b": "x\"\u00e9\ud83d\ude00"}], "c": null}`,
    );
    expect(fields["json.path_with_value"]).toBe('/a/[]:1.5e3,/a/[]/b:x"é😀,/c:null');
    expect(fields["json.key"]).toBe("b,a,c");
  });

  it.each(['{"a": [1, 2', '{"a" 1}', "[".repeat(500) + "]".repeat(500)])(
    "shows as text what it cannot read as JSON",
    async (text) => {
      const frame = await as("application/json", text);
      expect(["data-text-lines", "json.object", "json.array", "_ws.malformed"].map(frame.has)).toEqual([
        true,
        false,
        false,
        false,
      ]);
    },
  );

  it("reads HTML that declares itself XML as XML", async () => {
    const { fields } = await as("text/html", '<?xml version="1.0"?><!DOCTYPE html\n PUBLIC "a"><html/>');
    expect(fields).toMatchObject({ "xml.doctype": "html", "xml.tag": "<html/>" });
  });

  it("reads XML, also as UTF-16", async () => {
    const text = `<?xml version="1.0"?><!-- note --><a x="1>2" y='3'><b/> text </a>`;
    for (const body of [text, utf16(`\ufeff${text}`)]) {
      expect((await as("text/xml", body)).fields).toMatchObject({
        "xml.xmlpi.xml.version": "1.0",
        "xml.comment": "<!-- note -->",
        "xml.attribute": `x="1>2",y='3'`,
        "xml.cdata": "text",
      });
    }
  });

  it("gets through XML that is cut short, unbalanced or deep", async () => {
    const frame = await as("text/xml", `</a>${"<a>".repeat(500)}<b c="`);
    expect([frame.values("xml.tag").length, frame.has("_ws.malformed")]).toEqual([501, false]);
  });

  it("reads forms", async () => {
    const { fields } = await as("application/x-www-form-urlencoded", "a+b=%C3%A9&c&d=%zz");
    expect(fields).toMatchObject({ "urlencoded-form.key": "a b,c,d", "urlencoded-form.value": "é,,%zz" });
  });

  it("hands on each part of a multipart body, even without the last boundary", async () => {
    const parts =
      '--x\r\nContent-Disposition: form-data; name="a"\r\n\r\nA\r\n--x\r\nContent-Type: application/json\r\n\r\n[7]';
    for (const ending of ["\r\n--x--\r\n", ""]) {
      expect((await as('multipart/form-data; boundary="x"', parts + ending)).fields).toMatchObject({
        "mime_multipart.header.content-disposition": 'form-data;name="a"',
        "data.data": "41",
        "json.value.number": "7",
      });
    }
    expect((await as("multipart/mixed", parts)).has("mime_multipart.no_required_parameter")).toBe(true);
  });

  it("reads Protocol Buffers without a schema, up to what is no field", async () => {
    const frame = await as(
      "application/x-protobuf",
      bytes(0x08, 0x96, 0x01, 0x12, sized(u8, 0x0a, sized(u8, "hi")), 0x1d, u32le(7), 0x22, 99),
    );
    expect(frame.fields).toMatchObject({
      "protobuf.field.number": "1,2,1,3",
      "protobuf.field.value.uint32": "150,7",
      "protobuf.field.value.string": "hi",
    });
    expect(frame.has("protobuf.field.failed_parse_field")).toBe(true);
  });
});
