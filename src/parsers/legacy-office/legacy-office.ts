import type { Blob } from "../../blob/blob.js";
import { HEAD_BYTES } from "../../blob/detect.js";
import { looksLikeText } from "../../blob/signature.js";
import { readRange } from "../../blob/zip-directory.js";
import { isCompoundFile } from "../../kit/compound/compound-file.js";
import { binaryWorkbook, refuseByName, refuseCompoundFile, refuseLockFile } from "../../kit/office/refusals.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";

/** Says why an old Office file is not read. A web page or a table that only bears such a name is read as what it is. */
export async function* parseLegacy(blob: Blob, context: ParseContext): AsyncGenerator<Document> {
  const head = await readRange(blob, 0, HEAD_BYTES, context);
  if (isCompoundFile(head)) throw await refuseCompoundFile(blob, context);
  if (blob.mimeType?.includes(".binary.")) throw binaryWorkbook(blob.source);
  const lock = refuseLockFile(blob);
  const mimeType = !lock && looksLikeText(head) ? typeOfText(head, blob.mimeType) : undefined;
  if (!mimeType) throw lock ?? refuseByName(blob);
  for await (const document of context.router.lazyParse(blob.with({ mimeType }), context)) {
    yield { ...document, metadata: { ...document.metadata, mime_type: mimeType } };
  }
}

/** Many programs "export to Excel" or "to Word" by writing one of these. */
function typeOfText(head: Buffer, claimed: string | undefined): string | undefined {
  const start = head.toString("latin1").replaceAll("\0", "");
  if (/^MIME-Version:/im.test(start)) return "message/rfc822";
  if (/<(?:!doctype html|html|body|table)[\s>]/i.test(start) && !start.includes("<Workbook")) return "text/html";
  if (start.includes("<?xml")) return "application/xml";
  return claimed === "application/vnd.ms-excel" && /[\t,;].*[\r\n]/.test(start.slice(0, 2048)) ? "text/csv" : undefined;
}
