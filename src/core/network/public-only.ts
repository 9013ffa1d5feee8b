import dns, { type LookupAddress, type LookupOptions } from "node:dns";
import type { LookupFunction } from "node:net";
import { promisify } from "node:util";
import { DocsluiceError } from "../errors.js";
import { isPublicAddress } from "./addresses.js";

/** The message leaves out the address, which would tell a stranger what an inner name stands for. */
export function checkPublic(host: string, address: string): void {
  if (isPublicAddress(address)) return;
  throw new DocsluiceError("ACCESS_DENIED", `leads to ${host}, which is not a public address (publicOnly).`);
}

/** A host's addresses, if all are public. Connect to one of these, since a second look-up may answer otherwise. */
export async function publicAddresses(
  host: string,
  options?: LookupOptions,
): Promise<[LookupAddress, ...LookupAddress[]]> {
  const found = await promisify(dns.lookup)(host, { ...options, all: true });
  for (const { address } of found) checkPublic(host, address);
  return found as [LookupAddress, ...LookupAddress[]];
}

export const lookupPublic: LookupFunction = (host, options, callback) => {
  publicAddresses(host, options).then(
    (found) => (options.all ? callback(null, found) : callback(null, found[0].address, found[0].family)),
    (error) => callback(error, []),
  );
};
