// Forms as application/x-www-form-urlencoded (WHATWG URL, section 5).
import { protocol } from "../../../asm/core";
import { mediaTypes } from "../../base/tables";
import { decodeEscapes } from "../../shared/text";

const form = protocol("urlencoded-form", "HTML Form URL Encoded");
const KEY = form.string("key", "Key").utf8();
const VALUE = form.string("value", "Value").utf8();

const PERCENT = 0x25;
const AMPERSAND = 0x26;
const EQUALS = 0x3d;

const dissector = form.dissector((packet) => {
  while (form.isWanted && packet.captured > 0 && packet.ok) {
    const pair = packet.bytesAt(0).before(AMPERSAND);
    const name = pair.before(EQUALS);
    const value = pair.after(EQUALS);
    if (pair.length > 0) {
      const item = packet.branchLine("Form item: ", pair.length);
      const decodedName = decodeEscapes(name, PERCENT, true);
      const decodedValue = decodeEscapes(value, PERCENT, true);
      item.title.bytes(decodedName).add(" = ").bytes(decodedValue);
      item.addBytesAt(KEY, decodedName, 0, name.length);
      item.addBytesAt(VALUE, decodedValue, pair.length - value.length, value.length);
    }
    packet.take(1);
  }
});

mediaTypes.registerName("application/x-www-form-urlencoded", dissector.quiet());
