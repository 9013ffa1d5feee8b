import { Blob } from "../blob/blob.js";
import { isNamed } from "../blob/named.js";
import type { Context } from "../core/context.js";
import { invalidOption } from "../core/options.js";
import { FileSystemBlobLoader } from "../loaders/file-system.js";
import { SourceKeys } from "./document-ids.js";
import { inProcess } from "./in-process.js";
import { lookahead } from "./lookahead.js";
import type { RunOptions } from "./options.js";
import type { Executor, Plan, StartedFile } from "./plan.js";
import type { Run } from "./run.js";

/** The most that the files waiting for their turn may hold. */
const BYTES_AHEAD = 32 * 2 ** 20;

export interface ListedFile {
  blob: Blob;
  /** What the ids of its documents follow from. */
  key: string;
  /** Whether the caller asked for it by name. */
  named: boolean;
}

export type FileInTurn = ListedFile & StartedFile;

/** Something that the listing reported. It waits among the files, so that it is told in its place. */
type Report = (context: Context) => void;

/** The files of a run in order, each started ahead of its turn. Closing it ends the run. */
export async function* filesInTurn(plan: Plan, run: Run): AsyncGenerator<FileInTurn> {
  const { context } = run;
  const executor = inProcess(plan, context.signal);
  const queue = lookahead(
    startFiles(plan, executor, context),
    {
      count: executor.filesAhead,
      weight: BYTES_AHEAD,
      weigh: (item) => (typeof item === "function" ? 0 : executor.bytesHeld(item.blob)),
      discard: async (item) => (typeof item === "function" ? undefined : item.close()),
    },
    context.signal,
  );
  let current: FileInTurn | undefined;
  try {
    for (let next = await queue.next(); !next.done; next = await queue.next()) {
      if (typeof next.value === "function") {
        next.value(context);
        await run.settle();
        continue;
      }
      current = next.value;
      yield current;
      await current.close();
      current = undefined;
    }
  } finally {
    // The abort comes first, so that nothing below waits for a download.
    run.close();
    await Promise.all([current?.close(), queue.return(undefined), executor.close()]);
  }
}

async function* startFiles(plan: Plan, executor: Executor, context: Context): AsyncGenerator<FileInTurn | Report> {
  const reports: Report[] = [];
  const listing: Context = {
    ...context,
    warn: (warning) => reports.push((inTurn) => inTurn.warn(warning)),
    fail: (error) => reports.push((inTurn) => inTurn.fail(error)),
  };
  // One folder names no file twice, so it needs no memory of the files that it has named.
  const keys = plan.blobs instanceof FileSystemBlobLoader ? undefined : new SourceKeys();
  try {
    for await (const listed of plan.blobs.yieldBlobs(listing)) {
      if (reports.length > 0) yield* reports.splice(0);
      if (!(listed instanceof Blob)) throw invalidOption("A BlobLoader must yield docsluice Blobs.");
      const key = keys ? keys.keyFor(listed) : listed.source;
      if (key === undefined) continue;
      const blob = withOverrides(listed, plan.options);
      yield { blob, key, named: isNamed(listed), ...executor.start(blob) };
    }
  } catch (error) {
    yield* reports.splice(0);
    throw error;
  }
  yield* reports;
}

function withOverrides(blob: Blob, { fileType, encoding, encodingErrors }: RunOptions): Blob {
  if (!fileType && !encoding && !encodingErrors) return blob;
  return blob.with({
    mimeType: fileType ?? blob.init.mimeType,
    encoding: blob.encoding ?? encoding,
    encodingErrors: blob.init.encodingErrors ?? encodingErrors,
  });
}
