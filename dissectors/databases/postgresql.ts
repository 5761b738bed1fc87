// PostgreSQL's frontend/backend protocol, version 3.
import { Cursor, Field, Frame, link, measureByLength, Names, protocol, remember, Text } from "../../asm/core";
import { tcpPorts } from "../base/tables";

const pgsql = protocol("pgsql", "PostgreSQL");

const TYPE = pgsql.string("type", "Type");
const LENGTH = pgsql.uint32("length", "Length");
const IS_FRONTEND = pgsql.flag("frontend", "From the client").hidden();
const VERSION = [pgsql.uint16("version_major", "Major version"), pgsql.uint16("version_minor", "Minor version")];
const PARAMETER_NAME = pgsql.string("parameter_name", "Parameter name");
const PARAMETER_VALUE = pgsql.string("parameter_value", "Parameter value");
const AUTHENTICATION = pgsql
  .int32("authtype", "Authentication")
  .named("0 Success; 3 Plain password; 5 MD5 password; 7 GSSAPI; 9 SSPI; 10 SASL; 11 SASL continue; 12 SASL complete");
const SALT = pgsql.bytes("salt", "Salt");
const PASSWORD = pgsql.string("password", "Password");
const MECHANISM = pgsql.string("auth.sasl.mech", "SASL mechanism");
const SASL_LENGTH = pgsql.uint32("auth.sasl.data.length", "SASL data length");
const SASL_DATA = pgsql.bytes("auth.sasl.data", "SASL data");
const BACKEND_KEY = [pgsql.uint32("pid", "Process"), pgsql.uint32("key", "Key")];
const STATUS = pgsql.uint8("status", "Status").named("69 In a failed transaction; 73 Idle; 84 In a transaction");
const QUERY = pgsql.string("query", "Query");
const STATEMENT = pgsql.string("statement", "Statement");
const PORTAL = pgsql.string("portal", "Portal");
const TAG = pgsql.string("tag", "Tag");
const COPY_DATA = pgsql.bytes("copydata", "Copied data");
const FIELD_COUNT = pgsql.uint16("field.count", "Field count");
const COLUMN_NAME = pgsql.string("col.name", "Column name");
const VALUE_LENGTH = pgsql.int32("val.length", "Value length");
const VALUE = pgsql.bytes("val.data", "Value");
const COLUMN_ORIGIN = [
  pgsql.uint32("oid.table", "Table"),
  pgsql.uint16("col.index", "Column index"),
  pgsql.uint32("oid.type", "Data type"),
];
const COLUMN_FORM = [
  pgsql.int32("col.typemod", "Type modifier"),
  pgsql.uint16("format", "Format").named("0 Text; 1 Binary"),
];

/** The parts of an error or a notice, each under the letter at its place. */
const REPORT_LETTERS = "SCMDHPFLR";
const REPORT_PARTS = [
  pgsql.string("severity", "Severity"),
  pgsql.string("code", "Code"),
  pgsql.string("message", "Message"),
  pgsql.string("detail", "Detail"),
  pgsql.string("hint", "Hint"),
  pgsql.string("position", "Position"),
  pgsql.string("file", "File"),
  pgsql.string("line", "Line"),
  pgsql.string("routine", "Routine"),
];
const OTHER_PART = pgsql.string("text", "Text");

const CLIENT_TYPES = new Names(
  "66 Bind; 67 Close; 68 Describe; 69 Execute; 70 Function call; 72 Flush; 80 Parse; " +
    "81 Simple query; 83 Sync; 88 Termination; 99 Copy completion; 100 Copy data; 102 Copy failure; 112 Password message",
);
const SERVER_TYPES = new Names(
  "49 Parse completion; 50 Bind completion; 51 Close completion; 65 Notification; " +
    "67 Command completion; 68 Data row; 69 Error; 71 CopyIn response; 72 CopyOut response; 73 Empty query; " +
    "75 Backend key data; 78 Notice; 82 Authentication request; 83 Parameter status; 84 Row description; " +
    "86 Function call response; 90 Ready for query; 99 Copy completion; 100 Copy data; 110 No data; 115 Portal suspended; " +
    "116 Parameter description",
);

const PORT = 5432;
const CANCEL_REQUEST = 80877102;
const SSL_REQUEST = 80877103;
const GSS_REQUEST = 80877104;
const SASL = 10;
const SASL_CONTINUE = 11;
const SASL_COMPLETE = 12;

const tls = link("tls");

@unmanaged
class Session {
  /** What the server last asked for. */
  authentication: i32;
  /** The server's next byte says whether it will encrypt. */
  awaitsConsent: bool;

  static current(): Session {
    return Frame.conversation.state<Session>(pgsql);
  }
}

function isFromClient(): bool {
  return Frame.destinationPort === PORT || (Frame.sourcePort !== PORT && Frame.destinationPort < Frame.sourcePort);
}

function readType(packet: Cursor, name: string, length: i32): void {
  const shown = name.length > 0 ? name : "Unknown";
  packet.info.add(isFromClient() ? ">" : "<").add(shown);
  if (TYPE.wanted) packet.addBytesAt(TYPE, Text.create().add(shown), 0, length);
  packet.skip(length);
}

function readParameters(packet: Cursor): void {
  while (packet.more && packet.u8At(0) !== 0) {
    packet.readTerminated(PARAMETER_NAME);
    packet.readTerminated(PARAMETER_VALUE);
  }
}

/** The first messages of a client have no type byte. */
function readOpening(packet: Cursor): void {
  const code = i32(packet.numberAt(4, 4));
  const asksToEncrypt = code === SSL_REQUEST || code === GSS_REQUEST;
  if (asksToEncrypt) readType(packet, code === SSL_REQUEST ? "SSL request" : "GSS encrypt request", 0);
  else readType(packet, code === CANCEL_REQUEST ? "Cancel request" : code >> 16 === 3 ? "Startup message" : "", 0);
  packet.read(LENGTH);
  packet.add(IS_FRONTEND, 1);
  if (Frame.firstPass) Session.current().awaitsConsent = asksToEncrypt;
  if (code === CANCEL_REQUEST) {
    packet.skip(4);
    packet.readAll(BACKEND_KEY);
  } else if (code >> 16 === 3) {
    packet.readAll(VERSION);
    readParameters(packet);
  }
}

function readClientMessage(packet: Cursor, type: i32, authentication: i32): void {
  if (type === 0x51) packet.readTerminated(QUERY);
  else if (type === 0x50) {
    packet.readTerminated(STATEMENT);
    packet.readTerminated(QUERY);
  } else if (type === 0x42 || type === 0x45) {
    packet.readTerminated(PORTAL);
    if (type === 0x42) packet.readTerminated(STATEMENT);
  } else if (type === 0x70 && authentication === SASL) {
    packet.readTerminated(MECHANISM);
    packet.read(SASL_LENGTH);
    packet.readRest(SASL_DATA);
  } else if (type === 0x70 && authentication === SASL_CONTINUE) packet.readRest(SASL_DATA);
  else if (type === 0x70) packet.readTerminated(PASSWORD);
}

function readAuthentication(packet: Cursor): void {
  const kind = packet.read(AUTHENTICATION);
  if (Frame.firstPass) Session.current().authentication = kind;
  if (kind === 5) packet.readBytes(SALT, 4);
  else if (kind === SASL_CONTINUE || kind === SASL_COMPLETE) packet.readRest(SASL_DATA);
  else if (kind === SASL) while (packet.more && packet.u8At(0) !== 0) packet.readTerminated(MECHANISM);
}

function partFor(letter: i32): Field {
  for (let i = 0; i < REPORT_PARTS.length; i++) if (REPORT_LETTERS.charCodeAt(i) === letter) return REPORT_PARTS[i];
  return OTHER_PART;
}

function readReport(packet: Cursor): void {
  while (packet.more && packet.u8At(0) !== 0) {
    const field = partFor(packet.u8At(0));
    packet.skip(1);
    packet.readTerminated(field);
  }
}

function readColumn(packet: Cursor): void {
  packet.readTerminated(COLUMN_NAME);
  packet.enter();
  packet.readAll(COLUMN_ORIGIN);
  const size = i16(packet.u16At(0));
  packet.put(VALUE_LENGTH, size, 2);
  packet.readAll(COLUMN_FORM);
  packet.leave();
}

function readValue(packet: Cursor): void {
  const length = packet.read(VALUE_LENGTH);
  if (length > 0) packet.readBytes(VALUE, length);
}

function readServerMessage(packet: Cursor, type: i32): void {
  if (type === 0x52) readAuthentication(packet);
  else if (type === 0x4b) packet.readAll(BACKEND_KEY);
  else if (type === 0x53) readParameters(packet);
  else if (type === 0x5a) packet.read(STATUS);
  else if (type === 0x43) packet.readTerminated(TAG);
  else if (type === 0x45 || type === 0x4e) readReport(packet);
  else if (type === 0x54 || type === 0x44) {
    for (let count = packet.read(FIELD_COUNT); count > 0 && packet.ok; count--) {
      if (type === 0x54) readColumn(packet);
      else readValue(packet);
    }
  }
}

function isConsent(): bool {
  return !isFromClient() && Session.current().awaitsConsent;
}

function readConsent(packet: Cursor): void {
  const agrees = packet.u8At(0) === 0x53;
  packet.info.add(agrees ? "<Starts TLS" : "<Does not start TLS");
  if (!Frame.firstPass) return;
  Session.current().awaitsConsent = false;
  if (agrees) Frame.conversation.claim(tls.dissector);
}

function dissect(packet: Cursor): void {
  const type = packet.u8At(0);
  const isClient = isFromClient();
  if (remember(Frame.firstPass && isConsent())) readConsent(packet);
  else if (isClient && type === 0) readOpening(packet);
  else {
    const authentication = remember(Frame.firstPass ? Session.current().authentication : 0);
    let name = (isClient ? CLIENT_TYPES : SERVER_TYPES).of(type);
    if (isClient && type === 0x70 && authentication === SASL) name = "SASLInitialResponse message";
    if (isClient && type === 0x70 && authentication === SASL_CONTINUE) name = "SASLResponse message";
    readType(packet, name, 1);
    if (packet.read32(LENGTH) < 4) packet.fail();
    packet.add(IS_FRONTEND, i64(isClient));
    if (type === 0x64) packet.readRest(COPY_DATA);
    else if (isClient) readClientMessage(packet, type, authentication);
    else readServerMessage(packet, type);
  }
}

function measure(packet: Cursor): i32 {
  if (isConsent()) return 1;
  return packet.u8At(0) === 0 ? measureByLength(packet, 0, 4, 0) : measureByLength(packet, 1, 4, 1);
}

tcpPorts.register(PORT, pgsql.dissector(dissect).sizedBy(measure));
