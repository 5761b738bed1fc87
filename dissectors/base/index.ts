// What every other family stands on: link layers, IP and the transports.
import "./frame";
import "./ethernet";
import "./vlan";
import "./linux-cooked";
import "./loopback";
import "./arp";
import "./ip/ipv4";
import "./ip/ipv6";
import "./udp";
import "./tcp/tcp";
import "./icmp/icmp";
import "./icmp/icmpv6";
import "./shortcut";
