import { close, open, read, type Stats } from "node:fs";
import { promisify } from "node:util";
import { codeOf, DocsluiceError, messageOf } from "../core/errors.js";

const CHUNK_BYTES = 64 * 1024;

// Descriptors cost a third less than FileHandles, which shows over many small files.
const openFile = promisify(open);
const readInto = promisify(read);
const closeFile = promisify(close);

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
    default:
      return new DocsluiceError("ACCESS_DENIED", `the file system refused: ${messageOf(cause)}`, { source, cause });
  }
}

/** The change time is part of it because tools such as `cp -p` put the modification time back. */
export function fileVersion(stats: Stats): string {
  return `${stats.size}-${stats.mtimeMs}-${stats.ctimeMs}`;
}

/** Streams a file from `start` up to `end`. `expectedSize` only saves memory on small files. */
export async function* readFileRange(
  path: string,
  { start = 0, end = Infinity }: { start?: number; end?: number },
  expectedSize = Infinity,
): AsyncGenerator<Uint8Array> {
  let descriptor: number | undefined;
  try {
    descriptor = await openFile(path, "r");
    for (let position = start; position < end; ) {
      const likely = position <= expectedSize ? expectedSize - position + 1 : Infinity;
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position, likely));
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
  const [modified = 0, changed = 0] = version.split("-").slice(-2).map(Number);
  const tick = changed % 1000 === 0 || (changed % 10 === 0 && modified % 1000 === 0) ? COARSE_TICK_MS : FINE_TICK_MS;
  // A time far ahead was set by hand, and the next edit will differ from it.
  return Math.max(0, ...[modified, changed].map((time) => (time - now > tick ? 0 : time + tick - now)));
}
