import { setTimeout as sleep } from "node:timers/promises";
import type { Blob } from "../blob/blob.js";
import { msUntilVersionSettles } from "../blob/file.js";
import { readAhead } from "../blob/read-ahead.js";
import { lookahead } from "../core/lookahead.js";
import { BYTES_AHEAD, FILES_AHEAD, prefetchSize } from "../pipeline/in-process.js";
import { isReport, type ListedFile, type Report } from "../pipeline/listing.js";
import { shortHash } from "./fingerprint.js";

/** A file whose listing differs from the state. */
export interface Candidate extends ListedFile {
  /** A hash of its bytes, if it is small enough to be held whole. */
  content: string | null;
}

/** Reads and hashes small files ahead of their turn, so that one that was only touched need not be parsed. */
export async function* withContentHashes(
  listed: AsyncIterable<ListedFile | Report>,
  signal: AbortSignal,
): AsyncGenerator<Candidate | Report> {
  type Started = { weight: number; item: Promise<Candidate> | Report };
  async function* started(): AsyncGenerator<Started> {
    for await (const item of listed) {
      if (isReport(item)) yield { weight: 0, item };
      else yield { weight: prefetchSize(item.blob), item: examine(item, signal) };
    }
  }
  const bounds = {
    count: FILES_AHEAD,
    weight: BYTES_AHEAD,
    weigh: ({ weight }: Started) => weight,
    discard: async () => {},
  };
  for await (const { item } of lookahead(started(), bounds, signal)) yield await item;
}

/** An edit within the same tick of the clock leaves the version as it is, so a read waits for the next tick. */
export async function untilVersionSettles(blob: Blob, signal?: AbortSignal): Promise<void> {
  const wait = blob.init.local && blob.version ? msUntilVersionSettles(blob.version) : 0;
  if (wait > 0) await sleep(wait, undefined, { signal });
}

async function examine(file: ListedFile, signal: AbortSignal): Promise<Candidate> {
  const { blob } = file;
  try {
    await untilVersionSettles(blob, signal);
    if (blob.size === undefined || prefetchSize(blob) !== blob.size) return { ...file, content: null };
    const opened = await readAhead(blob, blob.size, signal);
    await opened.close();
    return { ...file, blob: opened.blob, content: opened.blob.data ? shortHash(opened.blob.data) : null };
  } catch (error) {
    return { ...file, blob: failing(blob, error), content: null };
  }
}

/** Keeps a failed read for the file's turn, where it goes to `onError` like any other. */
function failing(blob: Blob, error: unknown): Blob {
  return blob.with({
    local: false,
    open() {
      throw error;
    },
  });
}
