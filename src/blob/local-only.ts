import { existsSync } from "node:fs";
import { invalidOption } from "../core/options.js";
import { toLocalPath } from "./blob.js";

/**
 * The path of something that is only ever kept on disk. To the file system `s3://bucket/a` is a path below the folder
 * `s3:`, so a URI is refused, unless something is stored at that path already.
 */
export function localOnly(location: string | URL, what: string): string {
  const scheme = typeof location === "string" ? /^[a-z][a-z\d+.-]+:\/\//i.exec(location)?.[0] : undefined;
  if (scheme && existsSync(location)) return location as string;
  if (!scheme || /^file:/i.test(scheme)) return toLocalPath(location);
  throw invalidOption(`${what} is kept on this machine, and not at ${scheme}. Give a path.`);
}
