// The sample's two hosts. Their addresses and names are those set aside for documentation (RFC 2606, 3849, 5737, 7042).
export const CLIENT = { mac: "00:00:5e:00:53:0a", ipv4: "192.0.2.10", ipv6: "2001:db8::10" };
export const SERVER = { mac: "00:00:5e:00:53:50", ipv4: "192.0.2.80", ipv6: "2001:db8::80" };
export const NAMES = ["www.example.com", "api.example.com", "secure.example.com"];
