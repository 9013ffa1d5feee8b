import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, posix, sep } from "node:path";
import { withCapitalDrive } from "../blob/absolute-path.js";
import { hasGlobSign } from "../loaders/selection.js";

// A place is an absolute path or a URI: a file, or all that lies under it.

const STORE_URI = /^(?:s3|az|gs):\/\//;
const SEPARATOR = sep === "/" ? /\//g : /[/\\]/g;

/** Whether the files that a location lists have sources under it, as those of a web API need not. */
export const isFolderLike = (location: string): boolean => isAbsolute(location) || STORE_URI.test(location);

export const withoutEndSlash = (place: string): string => place.replace(sep === "/" ? /\/+$/ : /[/\\]+$/, "");

/** The deepest of `places` that is `source` or holds it. None of them ends with a slash. */
export function placeHolding(source: string, places: { has(place: string): boolean }): string | undefined {
  if (places.has(source)) return source;
  return [...source.matchAll(SEPARATOR)].map(({ index }) => source.slice(0, index)).findLast((at) => places.has(at));
}

/** A location less its glob. As in a listing, a place that exists is no glob, whatever signs its name holds. */
export function rootOf(location: string, exists: (place: string) => boolean = existsSync): string {
  let root = location;
  if (isFolderLike(location) && hasGlobSign(location)) {
    while (/[*?[{(]/.test(root) && !exists(root)) root = isAbsolute(root) ? dirname(root) : posix.dirname(root);
  }
  return withoutEndSlash(root);
}

/** What all spellings of one location have in common. */
export function canonicalLocation(given: string): string {
  const location = withCapitalDrive(given);
  if (!isAbsolute(location)) return STORE_URI.test(location) ? withoutEndSlash(location) : location;
  const root = rootOf(location);
  try {
    return withoutEndSlash(realpathSync.native(root || sep)) + withoutEndSlash(location).slice(root.length);
  } catch {
    return location;
  }
}
