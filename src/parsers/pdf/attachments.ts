import type { Blob } from "../../blob/blob.js";
import { chargeExpanded } from "../../blob/budget.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { attachmentName, Members } from "../routing/members.js";
import type { PdfAttachment } from "./engines/pdfium/catalog.js";
import type { PdfiumFile } from "./engines/pdfium/pdfium.js";

/** The documents of the files that a PDF lists, and then of those that are pinned to these pages. */
export async function* parseAttachments(
  file: PdfiumFile,
  pages: readonly number[],
  blob: Blob,
  context: ParseContext,
): AsyncGenerator<Document> {
  const members = new Members(blob, context);
  const admit = (size: number): void => chargeExpanded(size, blob.source, context);
  async function* parse({ name: stated, content }: PdfAttachment): AsyncGenerator<Document> {
    const name = attachmentName(stated, undefined);
    if (content) yield* members.parse({ name, content });
    else members.skip(name, "the PDF names this attachment, but does not hold its data.");
  }
  for (let index = 0; index < file.attachmentCount; index++) yield* parse(await file.listedAttachment(index, admit));
  for (const page of pages)
    for (const attachment of await file.pinnedAttachments(page, admit)) yield* parse(attachment);
}
