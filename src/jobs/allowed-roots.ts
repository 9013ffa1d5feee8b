import { resolve } from "node:path";
import { type Blob, toLocalPath } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { Roots, shown } from "../loaders/roots.js";
import { blobAt, REMOTE_RULES, type RemoteOptions } from "../loaders/sources.js";
import { schemeOf } from "../loaders/uri.js";

export interface AllowOptions extends RemoteOptions {
  /** The folders, bucket prefixes and URL prefixes that jobs may read and write under. */
  allow: string | string[];
}

export const ALLOW_RULES: Rules<Pick<AllowOptions, "allow">> = {
  allow: rule.strings("read and write only under this folder or URI; required, and may be repeated", "ROOT"),
};

/** The only way in which a job reaches a location that a message names. */
export class AllowedRoots {
  /** The store options, under which each request and redirect is checked too. */
  readonly remote: RemoteOptions;

  readonly roots: readonly string[];

  private constructor(
    private readonly allowed: Roots,
    options: RemoteOptions,
  ) {
    this.roots = allowed.prefixes;
    const { allow: callersCheck } = options.http ?? {};
    const allow = async (url: URL): Promise<boolean> =>
      (await allowed.holds(url.href)) && (callersCheck === undefined || callersCheck(url));
    this.remote = { ...options, http: { ...options.http, allow } };
  }

  static async open(options: AllowOptions): Promise<AllowedRoots> {
    const given = [options.allow ?? []].flat();
    if (given.length === 0) {
      throw invalidOption('Give "allow" (--allow): the folders and URIs that jobs may read and write under.');
    }
    return new AllowedRoots(await Roots.open(given), pickOptions<RemoteOptions>(options, REMOTE_RULES));
  }

  /** The location to use, which for a path is absolute and free of `..`. Throws `ACCESS_DENIED` outside the roots. */
  async check(location: string): Promise<string> {
    if (await this.allowed.holds(location)) {
      return schemeOf(location) === "file" ? resolve(toLocalPath(location)) : location;
    }
    throw new DocsluiceError("ACCESS_DENIED", "is outside the roots that this worker allows (--allow).", {
      source: shown(location),
    });
  }

  async blobAt(location: string, context: Partial<Context>): Promise<Blob> {
    return await blobAt(await this.check(location), this.remote, context);
  }
}
