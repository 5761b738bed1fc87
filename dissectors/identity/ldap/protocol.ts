import { protocol } from "../../../asm/core";

export const ldap = protocol("ldap", "Lightweight Directory Access Protocol");
