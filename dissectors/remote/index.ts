// Remote login, file transfer, chat and proxies.
import "./ssh/ssh";
import "./ftp/ftp";
import "./telnet";
import "./irc";
import "./socks/socks";
