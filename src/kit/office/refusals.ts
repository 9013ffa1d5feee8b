import type { Blob } from "../../blob/blob.js";
import { DocsluiceError } from "../../core/errors.js";

export function encrypted(source: string): DocsluiceError {
  const detail = "is protected by a password. Open it with the password, and save a copy without one.";
  return new DocsluiceError("ENCRYPTED", detail, { source });
}

/** While a file is open, Office keeps a small one beside it that only names the user. */
export function refuseLockFile({ name, source }: Blob): DocsluiceError | undefined {
  if (!name?.startsWith("~$")) return undefined;
  return new DocsluiceError("UNSUPPORTED_TYPE", "is Office's lock on an open file, and holds no document.", { source });
}
