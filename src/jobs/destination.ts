import { readdir, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { writeWhole } from "../blob/write-whole.js";
import { invalidOption } from "../core/options.js";
import { writeOutput } from "../loaders/output.js";
import { schemeOf } from "../loaders/sources.js";
import type { AllowedRoots } from "./allowed-roots.js";

/** A location that means the same in another process, whose working folder differs. */
export function absolute(location: string): string {
  return schemeOf(location) === "file" ? resolve(toLocalPath(location)) : location;
}

export const isWritable = (location: string): boolean => ["file", "s3"].includes(schemeOf(location));

export function checkDestination(folder: string): string {
  if (!isWritable(folder)) throw invalidOption("Results go to a folder or an s3:// prefix.");
  return absolute(folder);
}

export function inFolder(folder: string, name: string): string {
  return schemeOf(folder) === "file" ? join(absolute(folder), name) : `${folder.replace(/\/$/, "")}/${name}`;
}

/** Writes a result whole, under the allowed roots. `tidies` also removes the drafts of workers that were killed. */
export async function store(
  location: string,
  pieces: Iterable<string> | AsyncIterable<string>,
  roots: AllowedRoots,
  { signal, tidies }: { signal?: AbortSignal; tidies?: boolean },
): Promise<void> {
  const destination = await roots.check(location);
  if (schemeOf(destination) !== "file") return await writeOutput(destination, pieces, { s3: roots.remote.s3, signal });
  const folder = dirname(destination);
  for (const name of tidies ? await readdir(folder).catch(() => []) : []) {
    if (name.startsWith(`.${basename(destination)}.`)) await rm(join(folder, name), { force: true });
  }
  await writeWhole(destination, pieces, { makesFolders: true });
}
