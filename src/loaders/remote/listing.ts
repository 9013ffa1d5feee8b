import type { Blob } from "../../blob/blob.js";
import { markNamed } from "../../blob/named.js";
import { warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { hasGlobSign, Selection } from "../selection.js";
import type { SelectionOptions } from "../selection-options.js";
import type { Bucket } from "./bucket.js";
import { isTransient, Refusal } from "./failures.js";
import { KeyFilter } from "./key-filter.js";
import { scopeOf } from "./scope.js";
import type { StoredObject } from "./store.js";

/** The blobs that a path stands for. As on disk, a path that exists is never a glob, whatever signs it holds. */
export async function* listObjects(bucket: Bucket, path: string, options: SelectionOptions): AsyncGenerator<Blob> {
  const named = await objectAt(bucket, path);
  // Some tools mark a folder with an empty object of its name.
  if (!(named instanceof DocsluiceError) && (named.size !== 0 || !(await bucket.showsFolder(`${path}/`)))) {
    yield markNamed(bucket.blobOf(named));
    return;
  }

  const { root, pattern } = await splitGlob(bucket, path);
  const selection = new Selection(options, pattern);
  const filter = new KeyFilter(bucket, root, selection, options.gitignore ?? false);
  let found = false;
  for await (const objects of pagesInScope(bucket, root, scopeOf(options, pattern))) {
    for (const object of objects) {
      if (isPlaceholder(object)) continue;
      if (object.key.endsWith("/")) {
        const detail = "skipped: its key ends with / as a folder's does, yet it has content. Rename it to load it.";
        bucket.context.warn(warning("UNSUPPORTED_TYPE", bucket.sourceOf(object.key), detail));
      } else if (await filter.includes(object.key)) {
        found = true;
        selection.noteSelected(object.key.slice(root.length), bucket.sourceOf(object.key), bucket.context);
        yield bucket.blobOf(object);
      }
    }
  }
  if (found) return;

  const source = bucket.sourceOf(path);
  // A store's folder goes with its last object, so one that is written as a folder may be empty and not missing.
  const mayBeEmpty = pattern !== undefined || root === "" || (path === root && options.allowEmpty);
  if (mayBeEmpty || (await bucket.hasFolder(root))) return selection.refuseEmpty(source);
  if (named instanceof DocsluiceError && named.code !== "NOT_FOUND") throw named;
  throw new DocsluiceError("NOT_FOUND", "no such object or folder. Check the path.", { source });
}

/** Keys that begin with `./` count as lying at the top, where a narrowed listing does not come upon them. */
async function* pagesInScope(
  bucket: Bucket,
  root: string,
  { prefix, shallow }: ReturnType<typeof scopeOf>,
): AsyncGenerator<StoredObject[]> {
  const missesDotted = root === "" && (shallow || !"./".startsWith(prefix));
  if (missesDotted && (await showsDottedKeys(bucket))) yield* bucket.pages({ prefix: `./${prefix}`, shallow });
  yield* bucket.pages({ prefix: root + prefix, shallow });
}

const isRefusedForGood = ({ cause }: DocsluiceError): boolean => cause instanceof Refusal && !isTransient(cause);

/** Some servers refuse the very prefix, and can have no such key. */
async function showsDottedKeys(bucket: Bucket): Promise<boolean> {
  try {
    return await bucket.hasFolder("./");
  } catch (error) {
    if (error instanceof DocsluiceError && isRefusedForGood(error)) return false;
    throw error;
  }
}

/**
 * The object of that very name, or why there is none. A refusal is not yet final: some who may list are denied
 * a key that is not there, and S3 says why it refuses, as for an expired token, only to a listing.
 */
async function objectAt(bucket: Bucket, path: string): Promise<StoredObject | DocsluiceError> {
  try {
    return await bucket.stat(path);
  } catch (error) {
    if (!(error instanceof DocsluiceError)) throw error;
    if (isRefusedForGood(error) || error.code === "NOT_FOUND") return error;
    throw error;
  }
}

/** Splits a path into the deepest folder that it spells out and the pattern below that, if it is a glob. */
async function splitGlob(bucket: Bucket, path: string): Promise<{ root: string; pattern?: string }> {
  if (!hasGlobSign(path)) return { root: path === "" ? "" : path.replace(/\/?$/, "/") };
  const names = path.replace(/\/$/, "").split("/");
  let root = "";
  for (const [index, name] of names.entries()) {
    // Braces may hold a slash, so their opening one counts as a sign by itself.
    const mayBeGlob = hasGlobSign(name) || /[{[(\\]/.test(name);
    if (mayBeGlob && !(await bucket.showsFolder(`${root}${name}/`))) {
      return { root, pattern: names.slice(index).join("/") };
    }
    root += `${name}/`;
  }
  return { root };
}

/** Consoles mark a folder with `name/`, Hadoop with `name_$folder$`, and file system drivers with a content type. */
function isPlaceholder({ key, size, contentType }: StoredObject): boolean {
  return !size && (key.endsWith("/") || key.endsWith("_$folder$") || contentType === "application/x-directory");
}
