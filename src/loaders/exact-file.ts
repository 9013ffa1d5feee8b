import { absolutePath } from "../blob/absolute-path.js";
import { Blob, toLocalPath } from "../blob/blob.js";
import { fileError, fileVersion, statFile } from "../blob/file.js";
import { markNamed } from "../blob/named.js";
import { DocsluiceError } from "../core/errors.js";

/** The one file at a path, whatever signs its name holds. */
export async function exactFile(location: string): Promise<Blob> {
  const path = toLocalPath(location);
  const source = absolutePath(path);
  const stats = await statFile(path).catch((cause) => Promise.reject(fileError(cause, source)));
  if (!stats.isFile()) throw new DocsluiceError("NOT_FOUND", "is a folder, pipe or device, not a file.", { source });
  return markNamed(Blob.fromPath(path, { size: stats.size, version: fileVersion(stats) }));
}
