import { randomBytes } from "node:crypto";
import { mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileError } from "./file.js";

interface WriteOptions {
  /** Whether missing folders are made. */
  makesFolders?: boolean;
  /** Whether the content is forced to disk before it takes the name. A cache can do without. Default: true. */
  durable?: boolean;
}

/** Writes a file so that readers, in any process, find the old content or all of the new. */
export async function writeWhole(
  destination: string,
  pieces: Iterable<string | Uint8Array> | AsyncIterable<string>,
  { makesFolders = false, durable = true }: WriteOptions = {},
): Promise<void> {
  const path = await realpath(destination).catch(() => resolve(destination));
  const refuse = (cause: unknown): Promise<never> => Promise.reject(fileError(cause, path));
  const existing = await stat(path).catch(() => {});
  if (makesFolders && !existing) await mkdir(dirname(path), { recursive: true }).catch(refuse);
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  const inPlace = existing && !existing.isFile();
  // The leading dot keeps a load of the same folder from reading it.
  const draft = inPlace ? path : join(dirname(path), `.${basename(path)}.${randomBytes(6).toString("hex")}.tmp`);
  const file = await open(draft, inPlace ? "w" : "wx", existing?.mode).catch(refuse);
  try {
    try {
      for await (const piece of pieces) await file.appendFile(piece).catch(refuse);
      if (durable && !inPlace) await file.sync().catch(refuse);
    } finally {
      await file.close();
    }
    if (!inPlace) await rename(draft, path).catch(refuse);
  } catch (error) {
    if (!inPlace) await rm(draft, { force: true });
    throw error;
  }
}
