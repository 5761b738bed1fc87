// Mail.
import "./imf/imf";
import "./smtp";
import "./pop";
import "./imap";
