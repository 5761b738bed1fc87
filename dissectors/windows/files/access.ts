// How a file is opened and watched: the words that SMB 1 and SMB 2 share, under SMB 1's names.
import { Field, Protocol } from "../../../asm/core";
import { flagList } from "../../shared/layout";
import { smb } from "../protocols";

/** A word of flags whose names start with a `prefix` that is not its own name. */
export function flagsUnder(
  owner: Protocol,
  name: string,
  label: string,
  size: i32,
  prefix: string,
  table: string,
): Field {
  return owner
    .uint32(name, label)
    .sized(size)
    .hex()
    .bits(flagList(owner, prefix, size, table));
}

export const ACCESS_MASK = flagsUnder(
  smb,
  "access_mask",
  "Access mask",
  4,
  "access.",
  `1 read Read; 2 write Write; 4 append Append; 8 read_ea Read extended attributes
  0x10 write_ea Write extended attributes; 0x20 execute Execute; 0x40 delete_child Delete a child
  0x80 read_attributes Read attributes; 0x100 write_attributes Write attributes; 0x10000 delete Delete
  0x20000 read_control Read the security descriptor; 0x40000 write_dac Change the access list
  0x80000 write_owner Change the owner; 0x100000 synchronize Synchronize; 0x1000000 system_security Change auditing
  0x2000000 maximum_allowed All that is allowed; 0x10000000 generic_all Generic all
  0x20000000 generic_execute Generic execute; 0x40000000 generic_write Generic write
  0x80000000 generic_read Generic read`,
);
export const SHARE_ACCESS = flagsUnder(
  smb,
  "share_access",
  "Others may",
  4,
  "share.access.",
  "1 read Read; 2 write Write; 4 delete Delete",
);
export const CREATE_OPTIONS = flagsUnder(
  smb,
  "create_options",
  "Create options",
  4,
  "nt.create_options.",
  `1 directory A directory; 2 write_through Write through; 4 sequential_only Sequential access
  8 intermediate_buffering No buffering; 0x10 sync_io_alert Synchronous, with alerts
  0x20 sync_io_nonalert Synchronous, without alerts; 0x40 non_directory Not a directory
  0x80 create_tree_connection Connect a tree; 0x100 complete_if_oplocked Complete despite an oplock
  0x200 no_ea_knowledge No extended attributes; 0x400 eight_dot_three_only Short names only
  0x800 random_access Random access; 0x1000 delete_on_close Delete on close; 0x2000 open_by_fileid Open by file ID
  0x4000 backup_intent For a backup; 0x8000 no_compression No compression
  0x100000 reserve_opfilter Reserve a filter oplock; 0x200000 open_reparse_point Open the reparse point itself
  0x400000 open_no_recall Do not recall from remote storage; 0x800000 open_for_free_space_query To ask for free space`,
);
export const COMPLETION_FILTER = flagsUnder(
  smb,
  "nt.notify.completion_filter",
  "Changes to report",
  4,
  "nt.notify.",
  `1 file_name File name; 2 dir_name Directory name; 4 attributes Attributes; 8 size Size; 0x10 last_write Last write
  0x20 last_access Last access; 0x40 creation Creation; 0x80 ea Extended attributes; 0x100 security Security
  0x200 stream_name Stream name; 0x400 stream_size Stream size; 0x800 stream_write Stream content`,
);

export const DOS_ATTRIBUTES =
  "1 read_only Read-only; 2 hidden Hidden; 4 system System; 0x10 directory Directory; 0x20 archive Archive";
export const NT_ATTRIBUTES = `0x80 normal Normal; 0x100 temporary Temporary; 0x200 sparse Sparse
  0x400 reparse Reparse point; 0x800 compressed Compressed; 0x1000 offline Offline
  0x2000 not_content_indexed Not indexed; 0x4000 encrypted Encrypted`;
export const DISPOSITIONS = "0 Supersede; 1 Open; 2 Create; 3 Open or create; 4 Overwrite; 5 Overwrite or create";
export const CREATE_ACTIONS = "0 Superseded; 1 Opened; 2 Created; 3 Overwritten";
export const IMPERSONATION_LEVELS = "0 Anonymous; 1 Identification; 2 Impersonation; 3 Delegation";
export const CHANGE_ACTIONS =
  "1 Added; 2 Removed; 3 Modified; 4 Renamed from; 5 Renamed to; 6 Stream added; 7 Stream removed; 8 Stream modified";
