import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { detectType, HEAD_BYTES } from "../../blob/detect.js";
import { UNKNOWN_TYPE } from "../../blob/mime.js";
import { readAhead } from "../../blob/read-ahead.js";
import { looksLikeText, typeOfSignature } from "../../blob/signature.js";
import { DocsluiceError } from "../../core/errors.js";
import { isCompoundFile, openCompoundFile, type Storage } from "../../kit/compound/compound-file.js";
import { damagedFile, explainOverrun } from "../../kit/compound/damage.js";
import { bareStream, isEncryptedPackage, typeOfCompoundFile } from "../../kit/compound/kinds.js";
import { OfficeFile } from "../../kit/office/file.js";
import { refuseLockFile } from "../../kit/office/refusals.js";
import type { Document } from "../../model/document.js";
import type { ParseContext, Reader, ReaderOutput } from "../format.js";

/** Finds out what a compound file is, or a file that only bears an old Office file's name, and reads it as that. */
export async function* parseLegacy(given: Blob, context: ParseContext): AsyncGenerator<Document> {
  const opened = await readAhead(given, HEAD_BYTES, context.signal);
  try {
    const head = opened.head.subarray(0, HEAD_BYTES);
    const blob = await (isCompoundFile(head)
      ? identifyCompoundFile(opened.blob, context)
      : identifyOther(opened.blob, head, context));
    const mimeType = blob.mimeType ?? UNKNOWN_TYPE;
    context.parsedAs?.(mimeType);
    for await (const document of context.router.lazyParse(blob, context)) {
      // An attachment keeps its own type.
      yield { ...document, metadata: { mime_type: mimeType, ...document.metadata } };
    }
  } finally {
    await opened.close();
  }
}

/** The reader of one of the old formats. A file that turns out to be something else goes to its own reader. */
export function compoundReader<Options>(
  type: string,
  read: (
    root: Storage,
    file: OfficeFile,
    more: { blob: Blob; context: ParseContext; options: Options },
  ) => Iterable<ReaderOutput> | AsyncIterable<ReaderOutput>,
): Reader<Options> {
  return async function* (given, context, options) {
    const bytes = asBuffer(await given.bytes(context));
    const blob = given.withData(bytes);
    const root = isCompoundFile(bytes) ? openCompoundFile(bytes, blob.source) : bareStream(bytes);
    const found = root && typeOfCompoundFile(root);
    // The router would only send it back here.
    if (found && found !== type && found === given.init.mimeType) {
      const detail = `is of the type ${found}, which the parser that was chosen for it does not read.`;
      throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: blob.source });
    }
    if (!root || found !== type) return yield* parseLegacy(blob, context);
    try {
      yield* read(root, new OfficeFile(blob.source, context), { blob, context, options });
    } catch (error) {
      throw explainOverrun(error, blob.source);
    }
  };
}

async function identifyCompoundFile(given: Blob, context: ParseContext): Promise<Blob> {
  const { source } = given;
  const bytes = asBuffer(await given.bytes(context));
  const root = openCompoundFile(bytes, source);
  if (isEncryptedPackage(root)) {
    const { decryptPackage } = await import("../../kit/crypto/package.js");
    const inner = given.withData(decryptPackage(root, new OfficeFile(source, context)));
    return (await detectType(inner.with({ mimeType: undefined }), context)).blob;
  }
  const mimeType = typeOfCompoundFile(root);
  if (mimeType) return given.withData(bytes).with({ mimeType });
  if (root.names.length === 0) throw damagedFile(source, "its list of contents is empty");
  const detail =
    "is an OLE compound file, but not one of Word, Excel, PowerPoint or Outlook. Save it in another format.";
  throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
}

async function identifyOther(blob: Blob, head: Buffer, context: ParseContext): Promise<Blob> {
  const { source, mimeType: claimed } = blob;
  const lock = refuseLockFile(blob);
  if (lock) throw lock;
  if (head.length === 0) throw new DocsluiceError("MALFORMED", "is empty. Get a fresh copy.", { source });
  const signed = await typeOfSignature(head, undefined);
  const mimeType = signed ?? (looksLikeText(head) ? typeOfText(head, claimed) : undefined);
  if (mimeType === "application/zip") return (await import("../../blob/zip-type.js")).identifyZip(blob, context);
  if (mimeType && mimeType !== claimed) return blob.with({ mimeType });
  const detail = "does not start like a file of its type. It is damaged; or, if it is of another type, set fileType.";
  throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
}

/** A table has a delimiter and a line end within this many characters. */
const FIRST_ROWS_LENGTH = 2048;

/** Many programs "export to Excel" or "to Word" by writing one of these. */
function typeOfText(head: Buffer, claimed: string | undefined): string | undefined {
  const start = head.toString("latin1").replaceAll("\0", "");
  if (/^MIME-Version:/im.test(start)) return "message/rfc822";
  if (/<(?:!doctype html|html|body|table)[\s>]/i.test(start) && !start.includes("<Workbook")) return "text/html";
  if (start.includes("<?xml")) return "application/xml";
  if (claimed === "application/vnd.ms-outlook" && /^(?:From|Received):/im.test(start)) return "message/rfc822";
  return claimed === "application/vnd.ms-excel" && /[\t,;].*[\r\n]/.test(start.slice(0, FIRST_ROWS_LENGTH))
    ? "text/csv"
    : "text/plain";
}
