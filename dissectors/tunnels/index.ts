// Tunnels and VPNs.
import "./mpls";
import "./gre";
import "./erspan";
import "./vxlan";
import "./geneve";
import "./nsh";
import "./lisp";
import "./capwap";
import "./teredo";
import "./mobility";
import "./gtp/gtp";
import "./ipsec/ah";
import "./ipsec/esp";
import "./ipsec/ike";
import "./wireguard";
import "./openvpn";
