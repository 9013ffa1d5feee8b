import { readdir, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { absolutePath } from "../blob/absolute-path.js";
import { toLocalPath } from "../blob/blob.js";
import { writeWhole } from "../blob/write-whole.js";
import { sha256 } from "../core/hash.js";
import { invalidOption } from "../core/options.js";
import { writeOutput } from "../loaders/output.js";
import { schemeOf } from "../loaders/uri.js";
import type { AllowedRoots } from "./allowed-roots.js";
import { markFailedWrite } from "./blame.js";

/** A location that means the same in another process, whose working folder differs. */
export function absoluteLocation(location: string): string {
  return schemeOf(location) === "file" ? absolutePath(toLocalPath(location)) : location;
}

export const isWritable = (location: string): boolean => ["file", "s3"].includes(schemeOf(location));

export function checkDestination(folder: string): string {
  if (!isWritable(folder)) throw invalidOption("Results go to a folder or an s3:// prefix.");
  return absoluteLocation(folder);
}

export function inFolder(folder: string, name: string): string {
  return schemeOf(folder) === "file" ? join(absoluteLocation(folder), name) : `${folder.replace(/\/$/, "")}/${name}`;
}

/** Where the documents of a source go. */
export function outputOf(source: string, out: string): string {
  return inFolder(out, `${sha256(source).slice(0, 32)}.jsonl`);
}

/** Writes a result whole, under the allowed roots. `tidies` also removes the drafts of workers that were killed. */
export async function storeResult(
  location: string,
  pieces: Iterable<string> | AsyncIterable<string>,
  roots: AllowedRoots,
  { signal, tidies }: { signal?: AbortSignal; tidies?: boolean },
): Promise<void> {
  const destination = await roots.check(location);
  let isFromPieces = false;
  async function* watched(): AsyncGenerator<string> {
    try {
      yield* pieces;
    } catch (error) {
      isFromPieces = true;
      throw error;
    }
  }
  try {
    if (schemeOf(destination) !== "file") {
      return await writeOutput(destination, watched(), { s3: roots.remote.s3, signal });
    }
    if (tidies) await removeDrafts(destination);
    await writeWhole(destination, watched(), { makesFolders: true });
  } catch (error) {
    if (error instanceof Error && !isFromPieces) markFailedWrite(error);
    throw error;
  }
}

async function removeDrafts(path: string): Promise<void> {
  const folder = dirname(path);
  for (const name of await readdir(folder).catch(() => [])) {
    // If it cannot be removed, the write that follows tells why.
    if (name.startsWith(`.${basename(path)}.`)) await rm(join(folder, name)).catch(() => {});
  }
}
