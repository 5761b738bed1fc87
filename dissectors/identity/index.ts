// Who is who: authentication and directories.
import "./ntlmssp";
import "./kerberos/kerberos";
import "./kerberos/kpasswd";
import "./gss-api";
import "./ldap/ldap";
