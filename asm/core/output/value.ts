// A field's value as text, the way a filter or PDML's `show` spells it.
import { Base, FieldType } from "../../abi/fields";
import { Address } from "../data/address";
import { Bytes } from "../data/bytes";
import { Text } from "../data/text";
import { Field } from "../registry/field";
import { addAbsoluteTime } from "./time";

const COLON = 0x3a;

export function addValue(to: Text, field: Field, number: u64, bytes: Bytes): void {
  switch (field.type) {
    case FieldType.None:
    case FieldType.Protocol:
      break;
    case FieldType.Unsigned:
      if (field.base === Base.Hex || field.base === Base.HexDecimal) to.hex(number, 2 * field.size);
      else to.unsigned(number);
      break;
    case FieldType.Boolean:
    case FieldType.FrameNumber:
    case FieldType.Signed:
      to.decimal(number);
      break;
    case FieldType.Float:
      to.float(reinterpret<f64>(number), field.size === 4 ? 6 : 15);
      break;
    case FieldType.AbsoluteTime:
      // A protocol may name a time that stands for none.
      if (field.hasNameFor(number)) to.add(field.nameOf(number));
      else addAbsoluteTime(to, number, field.isUtc);
      break;
    case FieldType.RelativeTime:
      to.seconds(number);
      break;
    case FieldType.Ipv4:
      to.ipv4(u32(number));
      break;
    case FieldType.Ether:
      to.ether(number);
      break;
    case FieldType.Ipv6:
      to.address(Address.from(bytes));
      break;
    case FieldType.Guid:
      addGuid(to, bytes);
      break;
    case FieldType.Oid:
      addOid(to, bytes);
      break;
    case FieldType.SystemId:
      addSystemId(to, bytes);
      break;
    case FieldType.String:
      to.bytes(bytes);
      break;
    default:
      to.hexBytes(bytes, COLON);
  }
}

function addGuid(to: Text, bytes: Bytes): void {
  for (let i = 0; i < bytes.length; i++) {
    if (i === 4 || i === 6 || i === 8 || i === 10) to.add("-");
    to.hexDigits(bytes.at(i), 2);
  }
}

/** X.690, section 8.19. */
export function addOid(to: Text, bytes: Bytes): void {
  let arc: u64 = 0;
  let isFirst = true;
  for (let i = 0; i < bytes.length; i++) {
    arc = (arc << 7) | u64(bytes.at(i) & 0x7f);
    if (bytes.at(i) & 0x80) continue;
    if (isFirst) {
      const top = min<u64>(arc / 40, 2);
      to.unsigned(top);
      arc -= top * 40;
      isFirst = false;
    }
    to.add(".").unsigned(arc);
    arc = 0;
  }
}

/** An IS-IS system id, with its pseudonode and fragment numbers where they follow: 0000.0000.0001.00-00. */
export function addSystemId(to: Text, bytes: Bytes): void {
  for (let i = 0; i < bytes.length; i++) {
    if (i > 0 && i % 2 === 0) to.add(".");
    else if (i === 7 && bytes.length === 8) to.add("-");
    to.hexDigits(bytes.at(i), 2);
  }
}
