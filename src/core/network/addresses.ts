import { BlockList, isIP } from "node:net";

const LOOPBACK = ["127.0.0.0/8", "::1", "0.0.0.0", "::"];
const LINK_LOCAL = ["169.254.0.0/16", "fe80::/10"];

/** What IANA's registry of special addresses does not call globally reachable, multicast, and Azure's host agent. */
const SPECIAL_V4 = [
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24"],
  ...["192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  ...["224.0.0.0/3", "168.63.129.16"],
];
const GLOBAL_V6 = ["2000::/3"];
/** Protocol assignments with Teredo, documentation, and 6to4. */
const SPECIAL_V6 = ["2001::/23", "2001:db8::/32", "3fff::/20", "2002::/16"];
/** An IPv4 address in IPv6's form, mapped or for NAT64, as a URL spells it. */
const EMBEDDED_V4 = /^\[(?:::ffff:|64:ff9b::)([\da-f]+):([\da-f]+)\]$/;

/** A URL's host without brackets or a closing dot. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$|\.$/g, "");

/** Whether a host would mean another machine to a proxy than it does to us. */
export function isLocalHost(host: string): boolean {
  return isIP(host) ? isInRanges(host, [...LOOPBACK, ...LINK_LOCAL]) : /(?:^|\.)localhost$/.test(host);
}

/** Whether an IP address belongs to the internet at large, and not to a machine, a company or a cloud's inside. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !isInRanges(address, SPECIAL_V4);
  if (isIP(address) !== 6 || address.includes("%")) return false;
  const halves = EMBEDDED_V4.exec(new URL(`http://[${address}]`).hostname)?.slice(1);
  if (!halves) return isInRanges(address, GLOBAL_V6) && !isInRanges(address, SPECIAL_V6);
  const words = halves.map((half) => Number.parseInt(half, 16));
  return isPublicAddress(words.flatMap((word) => [word >> 8, word & 0xff]).join("."));
}

/** A range is an address with or without a prefix length. Anything else holds no address. */
export function isInRanges(address: string, ranges: string[]): boolean {
  const familyOf = (text: string) => (isIP(text) === 4 ? "ipv4" : "ipv6");
  const list = new BlockList();
  for (const range of ranges) {
    const [, first = "", prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
    const bits = isIP(first) === 4 ? 32 : 128;
    if (isIP(first) && Number(prefix ?? bits) <= bits) list.addSubnet(first, Number(prefix ?? bits), familyOf(first));
  }
  return list.check(address, familyOf(address));
}
