import { sep } from "node:path";
import { absolutePath } from "../blob/absolute-path.js";
import { Blob, type OpenOptions } from "../blob/blob.js";
import { fileError, fileVersion, readFileRange, statFile, statInPool } from "../blob/file.js";
import { markNamed } from "../blob/named.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { FolderWalk, type FoundFile } from "./folder-walk.js";
import { hasGlobSign, Selection } from "./selection.js";
import type { SelectionOptions } from "./selection-options.js";

/** The blobs that a path stands for. A path that exists is never a glob, whatever signs its name holds. */
export async function* listFiles(path: string, options: SelectionOptions, context: Context): AsyncGenerator<Blob> {
  const stats = await statFile(path).catch((cause) => {
    if (!hasGlobSign(path)) throw fileError(cause, absolutePath(path));
  });
  if (stats && !stats.isDirectory()) {
    if (!stats.isFile()) {
      const detail = "is a pipe, socket or device, not a file. Read its bytes and pass those.";
      throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: absolutePath(path) });
    }
    yield markNamed(fileBlob({ path, source: absolutePath(path), stats }));
    return;
  }

  const { root, pattern } = stats ? { root: path, pattern: undefined } : await splitGlob(path);
  const selection = new Selection(options, pattern);
  let found = false;
  for await (const files of new FolderWalk(root, selection, options.gitignore ?? false, context).batches()) {
    for (const file of files) {
      found = true;
      yield fileBlob(file);
    }
  }
  if (!found) selection.refuseEmpty(absolutePath(path));
}

function fileBlob({ path, source, stats }: FoundFile): Blob {
  const { size } = stats;
  const open = (range: OpenOptions): AsyncIterable<Uint8Array> => readFileRange(source, range, size);
  return new Blob({ source, path, size, version: fileVersion(stats), open, seekable: true, local: true });
}

/** Splits a glob into the deepest folder that really exists and the pattern below it. */
async function splitGlob(glob: string): Promise<{ root: string; pattern: string }> {
  const names = glob.split(sep === "/" ? "/" : /[\\/]/);
  const folderOf = (count: number): string => (count === 0 ? "." : `${names.slice(0, count).join("/")}/`);
  let count = 0;
  while (count < names.length - 1 && (await statInPool(folderOf(count + 1)).catch(() => {}))?.isDirectory()) count++;
  return { root: folderOf(count), pattern: names.slice(count).join("/") };
}
