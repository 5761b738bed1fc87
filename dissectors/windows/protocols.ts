// These protocols show some of each other's fields, so they are declared apart from their dissectors.
import { protocol } from "../../asm/core";

export const smb = protocol("smb", "Server Message Block");
export const smb2 = protocol("smb2", "Server Message Block, versions 2 and 3");
export const dcerpc = protocol("dcerpc", "Distributed Computing Environment Remote Procedure Call");
