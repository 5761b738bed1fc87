// The way that most frames take, Ethernet and then IP, in one step: without a call, a cursor and a table for each layer.
import { Cursor, Frame, linkTypes, Path, Skim, useShortcut } from "../../asm/core";
import { ethernetDissector, HEADER, hasNoTrailer, ordinaryEtherType, skimEthernet, startFrame } from "./ethernet";
import { ethertype } from "./ethertype";
import { frameDissector, isPlainFrame } from "./frame";
import { ipv4Dissector, ordinaryIpv4Length, skimIpv4 } from "./ip/ipv4";
import { ipv6Dissector, ordinaryIpv6Length, skimIpv6 } from "./ip/ipv6";
import { etherTypes } from "./tables";

function isPlainEthernet(): bool {
  const from = Frame.captureInterface;
  if (!frameDissector.isPassable || !isPlainFrame() || from.fcsLength > 0) return false;
  return linkTypes.find(from.linkType) === ethernetDissector && ethernetDissector.isPassable;
}

function take(frame: Cursor): bool {
  const header = Skim.at(frame, HEADER);
  if (!header || !isPlainEthernet()) return false;
  const network = etherTypes.find(ordinaryEtherType(header));
  const isIpv4 = network === ipv4Dissector;
  if (!network || (!isIpv4 && network !== ipv6Dissector) || !network.isPassable) return false;
  const packet = frame.slice(HEADER);
  const length = isIpv4 ? ordinaryIpv4Length(packet) : ordinaryIpv6Length(packet);
  if (length === 0 || !hasNoTrailer(frame, HEADER + length)) return false;

  frameDissector.pass();
  ethernetDissector.pass();
  startFrame(frame);
  skimEthernet(header);
  Path.addFirst(ethertype);
  network.pass();
  Frame.protocolColumn = network.protocol.shortName;
  if (isIpv4) skimIpv4(packet, length);
  else skimIpv6(packet, length);
  return true;
}

useShortcut(take);
