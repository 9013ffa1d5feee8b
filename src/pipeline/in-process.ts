import type { Blob } from "../blob/blob.js";
import { SMALL_FILE_BYTES } from "../blob/file.js";
import { readAhead } from "../blob/read-ahead.js";
import { deferred } from "../core/iterables.js";
import type { Metadata } from "../core/metadata.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { parseBlob } from "../parsers/routing/parse-blob.js";
import type { Executor } from "./plan.js";

/** Enough requests in flight to hide a store's latency, and fewer than an SDK's 50 sockets. */
export const FILES_AHEAD = 32;
/** The most that the files waiting for their turn may hold. */
export const BYTES_AHEAD = 32 * 2 ** 20;
/** What is read of a file whose size is not known. */
const UNKNOWN_SIZE_BYTES = 2 ** 20;
/** Made once, since an error for each file would cost more than a small file does. */
const GIVEN_UP = new Error("The file is no longer wanted.");

/** Small files are fetched whole ahead of their turn. A larger one would hold a socket idle. */
export function prefetchSize({ size = UNKNOWN_SIZE_BYTES, data }: Blob): number {
  return data || size <= SMALL_FILE_BYTES ? size : 0;
}

interface Prefetched {
  /** The blob, with whatever has been read of it. A failure to read shows only here. */
  ready(): Promise<Blob>;
  close(): Promise<void>;
}

/** Starts to read a small blob now. A large one is opened when it is asked for. */
export function prefetch(blob: Blob, runSignal: AbortSignal): Prefetched {
  const length = prefetchSize(blob);
  // A file that is given up, as for taking too long, must not be downloaded to its end.
  const stopper = blob.data || blob.init.local ? undefined : new AbortController();
  const stop = (): void => stopper?.abort(runSignal.aborted ? runSignal.reason : GIVEN_UP);
  if (runSignal.aborted) stop();
  if (stopper) runSignal.addEventListener("abort", stop);
  const signal = stopper?.signal ?? runSignal;
  let opening = length > 0 ? readAhead(blob, length, signal) : undefined;
  opening?.catch(() => {});
  return {
    async ready() {
      opening ??= readAhead(blob, 0, signal);
      return (await opening).blob;
    },
    async close() {
      runSignal.removeEventListener("abort", stop);
      stop();
      await opening?.then((opened) => opened.close()).catch(() => {});
    },
  };
}

/** Parses one file at a time in this process, while the next ones download. */
export function inProcess(parser: BlobParser, metadata: Metadata | undefined, signal: AbortSignal): Executor {
  return {
    filesAhead: FILES_AHEAD,
    bytesHeld: prefetchSize,
    start(blob) {
      const fetched = prefetch(blob, signal);
      return {
        documents: (context) => deferred(async () => parseBlob(await fetched.ready(), parser, context, metadata)),
        close: fetched.close,
      };
    },
    close: async () => {},
  };
}
