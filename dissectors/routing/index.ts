// Routing, multicast, and the protocols that keep a gateway available.
import "./bgp/bgp";
import "./ospf/ospf";
import "./isis/isis";
import "./rip";
import "./eigrp";
import "./pim";
import "./igmp";
import "./bfd";
import "./vrrp";
import "./hsrp";
import "./nhrp";
