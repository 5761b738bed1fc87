// What every other family stands on: link layers, IP and the transports.
import "./frame";
import "./ethernet";
import "./ip/ipv4";
import "./udp";
