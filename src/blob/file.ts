import { close, open, read, readFileSync, type Stats, stat, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { codeOf, DocsluiceError, messageOf } from "../core/errors.js";

const CHUNK_BYTES = 64 * 1024;
/** A file known to be this small is read in one call, since each call is a trip through the thread pool. */
export const SMALL_FILE_BYTES = 8 * 2 ** 20;

// Descriptors cost a third less than FileHandles, which shows over many small files.
const openFile = promisify(open);
const readInto = promisify(read);
const closeFile = promisify(close);
export const statInPool = promisify(stat);

export function fileError(cause: unknown, source: string): DocsluiceError {
  switch (codeOf(cause)) {
    case "ENOENT":
    case "ENOTDIR":
    case "ELOOP":
    case "ENAMETOOLONG":
      return new DocsluiceError("NOT_FOUND", "no such file or folder. Check the path.", { source, cause });
    case "EISDIR":
      return new DocsluiceError("NOT_FOUND", "is a folder, not a file.", { source, cause });
    case "EACCES":
    case "EPERM":
      return new DocsluiceError("ACCESS_DENIED", "permission denied. Check who may use it.", { source, cause });
    case "ENOSPC":
    case "EDQUOT":
      return new DocsluiceError("LIMIT_EXCEEDED", "the disk is full, or its quota is used up. Free some space.", {
        source,
        cause,
      });
    case "EFBIG":
      return new DocsluiceError("LIMIT_EXCEEDED", "is larger than the file system allows.", { source, cause });
    case "EMFILE":
    case "ENFILE":
      return new DocsluiceError("LIMIT_EXCEEDED", "too many files are open. Raise ulimit -n.", { source, cause });
    default:
      return new DocsluiceError("ACCESS_DENIED", `the file system refused: ${messageOf(cause)}`, { source, cause });
  }
}

/** The change time is part of it because tools such as `cp -p` put the modification time back. */
export function fileVersion(stats: Stats): string {
  return `${stats.size}-${stats.mtimeMs}-${stats.ctimeMs}`;
}

export function timesOf(version: string): { modified: number; changed: number } {
  const [modified = 0, changed = 0] = version.split("-").slice(-2).map(Number);
  return { modified, changed };
}

/** From the page cache, a file this small is read sooner than the thread pool can be asked to. */
const AT_ONCE_BYTES = 512 * 1024;
/** A call that takes longer went to a disk or a network, so for a while calls go to the pool and block nothing. */
const SLOW_CALL_MS = 3;
const PAUSE_PER_SLOW_MS = 100;
/** A slow call after this many quick ones more likely lost its turn on a busy processor. */
const ENOUGH_QUICK_CALLS = 16;
let slowUntil = 0;
let quickCalls = 0;

const areCallsQuick = (): boolean => performance.now() >= slowUntil;

function atOnce<Result>(call: () => Result): Result {
  const started = performance.now();
  try {
    return call();
  } finally {
    const took = performance.now() - started;
    if (took > SLOW_CALL_MS && quickCalls < ENOUGH_QUICK_CALLS) slowUntil = started + took * PAUSE_PER_SLOW_MS;
    quickCalls = took > SLOW_CALL_MS ? 0 : quickCalls + 1;
  }
}

/** It lets the event loop turn, so that a loop over many small files starves nothing else. */
export async function statFile(path: string): Promise<Stats> {
  await nextTurn();
  return areCallsQuick() ? atOnce(() => statSync(path)) : statInPool(path);
}

/** Streams a file from `start` up to `end`. `expectedSize` only sizes the reads. */
export async function* readFileRange(
  path: string,
  { start = 0, end = Infinity }: { start?: number; end?: number },
  expectedSize = Infinity,
): AsyncGenerator<Uint8Array> {
  let descriptor: number | undefined;
  try {
    if (start === 0 && end === Infinity && expectedSize <= AT_ONCE_BYTES && areCallsQuick()) {
      return yield atOnce(() => readFileSync(path));
    }
    descriptor = await openFile(path, "r");
    for (let position = start; position < end; ) {
      const likely =
        position <= expectedSize && expectedSize <= SMALL_FILE_BYTES ? expectedSize - position + 1 : CHUNK_BYTES;
      const buffer = Buffer.allocUnsafe(Math.min(likely, end - position));
      // A null position reads on from the last, which is all that a pipe allows.
      const { bytesRead } = await readInto(descriptor, buffer, 0, buffer.length, start === 0 ? null : position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
      if (position === expectedSize && bytesRead < buffer.length) return;
    }
  } catch (cause) {
    throw fileError(cause, path);
  } finally {
    if (descriptor !== undefined) await closeFile(descriptor);
  }
}

/** File times tick this coarsely: whole seconds on FAT and HFS+, and the kernel's tick elsewhere. */
const COARSE_TICK_MS = 2000;
const FINE_TICK_MS = 20;

/** How long until a further edit of a file is sure to give it another version. */
export function msUntilVersionSettles(version: string, now = Date.now()): number {
  const { modified, changed } = timesOf(version);
  const tick = changed % 1000 === 0 || (changed % 10 === 0 && modified % 1000 === 0) ? COARSE_TICK_MS : FINE_TICK_MS;
  // A time far ahead was set by hand, and the next edit will differ from it.
  return Math.max(0, ...[modified, changed].map((time) => (time - now > tick ? 0 : time + tick - now)));
}
