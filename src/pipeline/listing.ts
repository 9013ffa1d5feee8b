import { Blob } from "../blob/blob.js";
import { isNamed } from "../blob/named.js";
import type { Context, Warning } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { extended } from "../core/objects.js";
import { invalidOption } from "../core/options.js";
import { FileSystemBlobLoader } from "../loaders/file-system.js";
import { StoreBlobLoader } from "../loaders/remote/store-loader.js";
import { SourceKeys } from "./document-ids.js";
import type { RunOptions } from "./options.js";
import type { Plan } from "./plan.js";

export interface ListedFile {
  blob: Blob;
  /** What the ids of its documents follow from. */
  key: string;
  /** Whether the caller asked for it by name. */
  named: boolean;
}

/** Something that the listing reported. It waits among the files, so that it is told in its place. */
export type Report = (context: Context) => unknown;

export const isReport = (item: object): item is Report => typeof item === "function";

/** The files of a run, or those of them that `wanted` lets through. */
export async function* listFiles(
  { blobs, options, isOutput, knownAs }: Plan,
  context: Context,
  wanted: (file: ListedFile) => boolean = () => true,
): AsyncGenerator<ListedFile | Report> {
  const reports: Report[] = [];
  const listing: Context = extended(context, {
    timeoutMs: options.timeoutMs ?? options.pool?.timeoutMs,
    warn: (warning: Warning) => reports.push((inTurn) => inTurn.warn(warning)),
    fail: (error: DocsluiceError) => reports.push((inTurn) => inTurn.fail(error)),
  });
  // One folder names no file twice, so it needs no memory of the files that it has named.
  const keys = blobs instanceof FileSystemBlobLoader || blobs instanceof StoreBlobLoader ? undefined : new SourceKeys();
  try {
    const { allow } = options;
    const found = allow
      ? (await import("../loaders/confine.js")).confine(blobs, allow, listing)
      : blobs.yieldBlobs(listing);
    for await (const blob of found) {
      if (reports.length > 0) yield* reports.splice(0);
      if (!(blob instanceof Blob)) throw invalidOption("A BlobLoader must yield docsluice Blobs.");
      const known = knownAs?.(blob) ?? { blob, key: blob.source };
      const key = isInShard(known.key, options.shard) ? (keys ? keys.keyFor(known.key, blob) : known.key) : undefined;
      const named = isNamed(blob);
      if (key === undefined || isOutput?.({ blob, named })) continue;
      const file = { blob: withOverrides(known.blob, options), key, named };
      if (wanted(file)) yield file;
    }
  } catch (error) {
    yield* reports.splice(0);
    throw error;
  }
  yield* reports;
}

/** It depends on the source alone, so a file keeps its shard whatever else comes and goes. */
function isInShard(source: string, shard: RunOptions["shard"]): boolean {
  return !shard || Number.parseInt(sha256(source).slice(0, 12), 16) % shard.count === shard.index;
}

export function withOverrides(blob: Blob, { fileType, encoding, encodingErrors }: RunOptions): Blob {
  if (!fileType && !encoding && !encodingErrors) return blob;
  return blob.with({
    mimeType: fileType ?? blob.init.mimeType,
    encoding: blob.encoding ?? encoding,
    encodingErrors: blob.init.encodingErrors ?? encodingErrors,
  });
}
