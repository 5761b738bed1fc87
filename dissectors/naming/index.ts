// Finding names and addresses.
import "./dns/dns";
import "./dhcp/dhcp";
