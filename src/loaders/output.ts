import { toLocalPath } from "../blob/blob.js";
import { writeWhole } from "../blob/write-whole.js";
import { invalidOption } from "../core/options.js";
import type { RemoteOptions } from "./sources.js";
import { schemeOf } from "./uri.js";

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
  if (scheme === "file") return await writeWhole(toLocalPath(destination), pieces);
  if (scheme !== "s3") throw invalidOption(`Output goes to a file or an s3:// URI, and not to ${scheme}://.`);
  const { uploadToS3 } = await import("./s3/upload.js");
  await uploadToS3(destination, pieces, s3, signal);
}
