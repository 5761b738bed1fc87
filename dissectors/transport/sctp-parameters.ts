// The parameters and error causes in SCTP's chunks (RFC 9260, sections 3.2.1 and 3.3.10).
import { protocol } from "../../asm/core";
import { Contents, flagList, Tlvs } from "../shared/layout";

export const sctp = protocol("sctp", "Stream Control Transmission Protocol");

export const CHUNK_NAMES = `
  0 DATA; 1 INIT; 2 INIT_ACK; 3 SACK; 4 HEARTBEAT; 5 HEARTBEAT_ACK; 6 ABORT; 7 SHUTDOWN; 8 SHUTDOWN_ACK; 9 ERROR
  10 COOKIE_ECHO; 11 COOKIE_ACK; 12 ECNE; 13 CWR; 14 SHUTDOWN_COMPLETE; 15 AUTH; 16 NR_SACK; 64 I_DATA; 128 ASCONF_ACK
  130 RE_CONFIG; 132 PAD; 192 FORWARD_TSN; 193 ASCONF; 194 I_FORWARD_TSN`;

export const PARAMETERS = new Tlvs(
  sctp
    .uint16("parameter_type", "Type")
    .hex()
    .bits(flagList(sctp, "parameter_bit_", 2, "0x8000 1 Skip if unknown; 0x4000 2 Report if unknown"))
    .named(`
    1 Heartbeat information; 5 IPv4 address; 6 IPv6 address; 7 State cookie; 8 Unrecognised parameter
    9 Cookie preservative; 11 Host name; 12 Supported address types; 0x8000 ECN; 0x8002 Random; 0x8003 Chunk list
    0x8004 HMAC algorithms; 0x8008 Supported extensions; 0xc000 Forward TSN supported; 0xc006 Adaptation layer`),
  sctp.uint16("parameter_length", "Length"),
  new Contents(sctp.bytes("parameter_value", "Value"))
    .fields(1, [sctp.bytes("parameter_heartbeat_information", "Heartbeat information")])
    .fields(5, [sctp.ipv4("parameter_ipv4_address", "Address")])
    .fields(6, [sctp.ipv6("parameter_ipv6_address", "Address")])
    .fields(7, [sctp.bytes("parameter_state_cookie", "State cookie")])
    .fields(9, [sctp.uint32("parameter_cookie_preservative_incr", "Extra lifetime").unit("ms")])
    .fields(11, [sctp.string("parameter_hostname", "Host name")])
    .list(12, [sctp.uint16("parameter_supported_address_type", "Address type").named("5 IPv4; 6 IPv6; 11 Host name")])
    .fields(0x8002, [sctp.bytes("random_number", "Random number")])
    .list(0x8003, [sctp.uint8("chunk_type_to_auth", "Authenticated chunk").named(CHUNK_NAMES)])
    .list(0x8004, [sctp.uint16("hmac_id", "HMAC").named("1 SHA-1; 3 SHA-256")])
    .list(0x8008, [sctp.uint8("supported_chunk_type", "Supported chunk").named(CHUNK_NAMES)])
    .fields(0xc006, [sctp.uint32("adaptation_layer_indication", "Indication").hex()]),
)
  .inclusive()
  .padded(4);

export const CAUSES = new Tlvs(
  sctp
    .uint16("cause_code", "Cause")
    .hex()
    .named(`
    1 Invalid stream; 2 Missing parameter; 3 Stale cookie; 4 Out of resources; 5 Unresolvable address
    6 Unrecognised chunk; 7 Invalid parameter; 8 Unrecognised parameters; 9 No user data
    10 Cookie while shutting down; 11 Restart with new addresses; 12 Aborted by the user; 13 Protocol violation`),
  sctp.uint16("cause_length", "Length"),
  new Contents(sctp.bytes("cause_information", "Information")),
)
  .inclusive()
  .padded(4);
