import { randomBytes } from "node:crypto";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { fileError } from "../blob/file.js";
import { invalidOption } from "../core/options.js";
import { type RemoteOptions, schemeOf } from "./sources.js";

/** Lines are written in pieces of about this many characters, since a write for each line is slow. */
const PIECE_LENGTH = 64 * 1024;

export async function* toJsonLines(values: AsyncIterable<unknown>): AsyncGenerator<string> {
  let piece = "";
  for await (const value of values) {
    piece += `${JSON.stringify(value)}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  if (piece) yield piece;
}

/** Writes to a file or an `s3://` URI, which then holds either all of the new content or what it held before. */
export async function writeOutput(
  destination: string,
  pieces: Iterable<string> | AsyncIterable<string>,
  { s3, signal }: Pick<RemoteOptions, "s3"> & { signal?: AbortSignal } = {},
): Promise<void> {
  const scheme = schemeOf(destination);
  if (scheme === "file") return await writeFileWhole(toLocalPath(destination), pieces);
  if (scheme !== "s3") throw invalidOption(`Output goes to a file or an s3:// URI, and not to ${scheme}://.`);
  const { uploadToS3 } = await import("../loaders/s3/upload.js");
  await uploadToS3(destination, pieces, s3, signal);
}

async function writeFileWhole(destination: string, pieces: Iterable<string> | AsyncIterable<string>): Promise<void> {
  const path = await realpath(destination).catch(() => resolve(destination));
  const refuse = (cause: unknown): Promise<never> => Promise.reject(fileError(cause, path));
  const existing = await stat(path).catch(() => {});
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  const inPlace = existing && !existing.isFile();
  // The leading dot keeps a load of the same folder from reading it.
  const draft = inPlace ? path : join(dirname(path), `.${basename(path)}.${randomBytes(6).toString("hex")}.tmp`);
  const file = await open(draft, inPlace ? "w" : "wx", existing?.mode).catch(refuse);
  try {
    for await (const piece of pieces) await file.appendFile(piece).catch(refuse);
    if (inPlace) return;
    await file.sync().catch(refuse);
    await rename(draft, path).catch(refuse);
  } finally {
    await file.close();
    if (!inPlace) await rm(draft, { force: true });
  }
}
