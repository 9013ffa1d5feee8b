import type { Blob } from "../blob/blob.js";
import { readAhead } from "../blob/read-ahead.js";
import { deferred } from "../core/iterables.js";
import { parseBlob } from "../parsers/parse-blob.js";
import type { Executor, Plan } from "./plan.js";

/** Enough requests in flight to hide a store's latency, and fewer than an SDK's 50 sockets. */
export const FILES_AHEAD = 32;
/** Files up to this size are fetched whole ahead of their turn. A larger one would hold a socket idle. */
const MAX_PREFETCH_BYTES = 8 * 2 ** 20;
/** What is read of a file whose size is not known. */
const UNKNOWN_SIZE_BYTES = 2 ** 20;

export function prefetchSize({ size = UNKNOWN_SIZE_BYTES, data }: Blob): number {
  return data || size <= MAX_PREFETCH_BYTES ? size : 0;
}

/** Starts to read a blob. A failure waits until the result is asked for. */
export function prefetch(blob: Blob, signal: AbortSignal): { blob: Promise<Blob>; close(): Promise<void> } {
  const length = prefetchSize(blob);
  if (length === 0) return { blob: Promise.resolve(blob), close: async () => {} };
  const opening = readAhead(blob, length, signal);
  const ready = opening.then((opened) => opened.blob);
  ready.catch(() => {});
  return { blob: ready, close: () => opening.then((opened) => opened.close()).catch(() => {}) };
}

/** Parses one file at a time in this process, while the next ones download. */
export function inProcess({ parser, options }: Plan, signal: AbortSignal): Executor {
  return {
    filesAhead: FILES_AHEAD,
    bytesHeld: prefetchSize,
    start(blob) {
      const fetched = prefetch(blob, signal);
      return {
        documents: (context) => deferred(async () => parseBlob(await fetched.blob, parser, context, options.metadata)),
        close: fetched.close,
      };
    },
    close: async () => {},
  };
}
