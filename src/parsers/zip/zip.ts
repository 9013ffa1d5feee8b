import type { Blob } from "../../blob/blob.js";
import { ZipArchive, type ZipEntry } from "../../blob/zip.js";
import { DocsluiceError, detailOf } from "../../core/errors.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { isSystemFile, Members } from "../routing/members.js";

const FAULTS_OF_A_MEMBER = new Set(["MALFORMED", "ENCRYPTED", "UNSUPPORTED_TYPE"]);

export async function* parseZip(blob: Blob, context: ParseContext): AsyncGenerator<Document> {
  const archive = await ZipArchive.open(blob, context);
  const files = archive.entries.filter((entry) => !entry.isDirectory && !isSystemFile(entry.name));
  if (files.length > 0 && files.every((entry) => entry.encrypted)) {
    const detail = "is protected by a password. Unpack it with the password, and load the result.";
    throw new DocsluiceError("ENCRYPTED", detail, { source: blob.source });
  }
  archive.checkSize(files);

  async function* read(entry: ZipEntry, source: string): AsyncGenerator<Uint8Array> {
    try {
      yield* archive.stream(entry);
    } catch (error) {
      const isOwn =
        error instanceof DocsluiceError && error.source === blob.source && FAULTS_OF_A_MEMBER.has(error.code);
      throw isOwn ? new DocsluiceError(error.code, detailOf(error), { source, cause: error.cause }) : error;
    }
  }

  const members = new Members(blob, context);
  for (const entry of files) {
    if (entry.symlink) members.skip(entry.name, "it is a link.");
    else yield* members.parse({ name: entry.name, size: entry.size, content: (source) => read(entry, source) });
  }
}
