import { bytes, ip, type Part, u16, u32, zeros } from "../../support/bytes";

export const bgp = (type: number, ...body: Part[]) =>
  bytes(Buffer.alloc(16, 0xff), u16(19 + bytes(body).length), type, body);

export const ospf = (type: number, router: string, ...body: Part[]) =>
  bytes(2, type, u16(24 + bytes(body).length), ip(router), u32(0), zeros(12), body);

export const ospfHello = (router: string, interval = 10) =>
  ospf(1, router, ip("255.255.255.0"), u16(interval), 2, 1, u32(40), zeros(8));
