import { realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type Blob, toLocalPath } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import { codeOf, DocsluiceError } from "../core/errors.js";
import { invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { sourceOfUrl } from "../loaders/http/source.js";
import { blobAt, REMOTE_RULES, type RemoteOptions, schemeOf } from "../loaders/sources.js";

export interface AllowOptions extends RemoteOptions {
  /** The folders, bucket prefixes and URL prefixes that jobs may read and write under. */
  allow: string | string[];
}

export const ALLOW_RULES: Rules<Pick<AllowOptions, "allow">> = {
  allow: rule.strings("read and write only under this folder or URI; required, and may be repeated", "ROOT"),
};

/** A `.` or `..` part in any spelling that some server resolves: escaped, after a backslash, or before a `;`. */
const DOT_PART = /(?:^|[/\\]|%(?:25)*(?:2f|5c))(?:\.|%(?:25)*2e){1,2}(?:$|[/\\;]|%(?:25)*(?:2f|5c|3b|00))/i;

/** The only way in which a job reaches a location that a message names. */
export class AllowedRoots {
  /** The store options, under which each request and redirect is checked too. */
  readonly remote: RemoteOptions;

  /** Each root ends with a separator, so that /data does not allow /data-private. */
  private constructor(
    readonly roots: readonly string[],
    options: RemoteOptions,
  ) {
    const { allow: callersCheck } = options.http ?? {};
    const allow = async (url: URL): Promise<boolean> =>
      (await this.#holds(url.href)) && (callersCheck === undefined || callersCheck(url));
    this.remote = { ...options, http: { ...options.http, allow } };
  }

  static async open(options: AllowOptions): Promise<AllowedRoots> {
    const given = [options.allow ?? []].flat();
    if (given.length === 0) {
      throw invalidOption('Give "allow" (--allow): the folders and URIs that jobs may read and write under.');
    }
    const roots: string[] = [];
    for (const root of given) {
      const canonical = await canonicalForm(root);
      if (canonical === undefined) throw invalidOption(`The root ${shown(root)} is not a folder or a plain URI.`);
      const end = schemeOf(root) === "file" ? sep : "/";
      roots.push(canonical.endsWith(end) ? canonical : canonical + end);
    }
    return new AllowedRoots(roots, pickOptions<RemoteOptions>(options, REMOTE_RULES));
  }

  /** The location to use, which for a path is absolute and free of `..`. Throws `ACCESS_DENIED` outside the roots. */
  async check(location: string): Promise<string> {
    if (await this.#holds(location)) return schemeOf(location) === "file" ? resolve(toLocalPath(location)) : location;
    throw new DocsluiceError("ACCESS_DENIED", "is outside the roots that this worker allows (--allow).", {
      source: shown(location),
    });
  }

  async blobAt(location: string, context: Partial<Context>): Promise<Blob> {
    return await blobAt(await this.check(location), this.remote, context);
  }

  async #holds(location: string): Promise<boolean> {
    const canonical = await canonicalForm(location);
    const end = schemeOf(location) === "file" ? sep : "/";
    return canonical !== undefined && this.roots.some((root) => (canonical + end).startsWith(root));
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
    const rest = location.slice(`${scheme}://`.length);
    const isStore = ["s3", "az", "azure", "gs"].includes(scheme) && /^[^/]/.test(rest);
    return isStore && !DOT_PART.test(rest) ? `${scheme === "azure" ? "az" : scheme}://${rest}` : undefined;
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
    : location.replace(/\/\/[^/]*@|\?.*/gs, (secret) => (secret.startsWith("//") ? "//" : ""));
}
