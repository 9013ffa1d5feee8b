import { withCapitalDrive } from "../blob/absolute-path.js";
import type { Plan } from "../pipeline/plan.js";

/** Between the locations of a list, each of which is an absolute path or a URI. A name may hold a comma too. */
const BETWEEN_LOCATIONS = /, (?=[/\\]|[a-z]:\\|[a-z][a-z\d+.-]+:\/\/)/i;
const SHARD = /, shard \d+\/\d+$/;

/** What a state's header says of its source. */
export function identityOf({ blobs, options: { shard } }: Plan): string {
  return (blobs.location ?? "a custom BlobLoader") + (shard ? `, shard ${shard.index}/${shard.count}` : "");
}

/** A list of files or URLs gains and loses members as a folder does, so one that stays makes it the same list. */
export function isSameSource(before: string, now: string): boolean {
  if (SHARD.exec(before)?.[0] !== SHARD.exec(now)?.[0]) return false;
  const known = new Set(locationsIn(before));
  return locationsIn(now).some((location) => known.has(location));
}

const locationsIn = (identity: string): string[] =>
  identity.replace(SHARD, "").split(BETWEEN_LOCATIONS).map(withCapitalDrive);
