import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { isCompoundFile, openCompoundFile } from "../compound/compound-file.js";
import { isEncryptedPackage } from "../compound/kinds.js";
import { decryptPackage } from "../crypto/package.js";
import { type OfficeContext, OfficeFile } from "./file.js";
import { refuseLockFile } from "./refusals.js";

/** For a file that was said to be a package and is no archive: the one that it holds under a password, or an error. */
export async function lockedPackage(blob: Blob, head: Buffer, context: OfficeContext): Promise<Buffer> {
  const file = new OfficeFile(blob.source, context);
  if (isCompoundFile(head)) {
    const root = openCompoundFile(asBuffer(await blob.bytes(context)), blob.source);
    if (isEncryptedPackage(root)) return decryptPackage(root, file);
    throw file.malformed("is in one of the old Office formats. Leave out fileType and parser, and it is read as that.");
  }
  const detail =
    head.length === 0
      ? "is empty. Get a fresh copy."
      : "is no ZIP archive, as a file of its type must be. If it is of another type, set fileType.";
  throw refuseLockFile(blob) ?? file.malformed(detail);
}
