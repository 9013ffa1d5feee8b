import { realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { codeOf } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { sourceOfUrl } from "./http/source.js";
import { plainUri, schemeOf } from "./uri.js";

/** A `.` or `..` part in any spelling that some server resolves: escaped, after a backslash, or before a `;`. */
const DOT_PART = /(?:^|[/\\]|%(?:25)*(?:2f|5c))(?:\.|%(?:25)*2e){1,2}(?:$|[/\\;]|%(?:25)*(?:2f|5c|3b|00))/i;

const separatorOf = (location: string): string => (schemeOf(location) === "file" ? sep : "/");

/** Folders, bucket prefixes and URL prefixes, and whether a location lies under one of them. */
export class Roots {
  /** Each root ends with a separator, so that /data does not allow /data-private. */
  private constructor(readonly prefixes: readonly string[]) {}

  static async open(given: string | string[]): Promise<Roots> {
    const prefixes: string[] = [];
    for (const root of [given].flat()) {
      const canonical = await canonicalForm(root);
      if (canonical === undefined) throw invalidOption(`The root ${shown(root)} is not a folder or a plain URI.`);
      prefixes.push(canonical.endsWith(separatorOf(root)) ? canonical : canonical + separatorOf(root));
    }
    return new Roots(prefixes);
  }

  async holds(location: string): Promise<boolean> {
    const canonical = await canonicalForm(location);
    return (
      canonical !== undefined && this.prefixes.some((root) => (canonical + separatorOf(location)).startsWith(root))
    );
  }
}

/** Where a location really leads, or nothing if that cannot be told. */
async function canonicalForm(location: string): Promise<string | undefined> {
  try {
    const scheme = schemeOf(location);
    if (scheme === "file") return await realLocation(resolve(toLocalPath(location)));
    if (scheme === "http" || scheme === "https") {
      const { origin, pathname } = new URL(location);
      return DOT_PART.test(pathname) ? undefined : origin + pathname;
    }
    const uri = plainUri(location);
    return /^(?:s3|az|gs):\/\/[^/]/.test(uri) && !DOT_PART.test(uri) ? uri : undefined;
  } catch {
    return undefined;
  }
}

/** Follows the links in as much of a path as exists. */
async function realLocation(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    return join(await realLocation(dirname(path)), basename(path));
  }
}

/** A location as it may appear in a message or a log. */
export function shown(location: string): string {
  if (schemeOf(location) === "file") return location;
  return /^https?:/i.test(location) && URL.canParse(location)
    ? sourceOfUrl(new URL(location))
    : plainUri(location).replace(/\/\/[^/]*@|\?.*/gs, (secret) => (secret.startsWith("//") ? "//" : ""));
}
