/** What a file says of itself as a whole. */

import type { Bookmark } from "../../page.js";
import { MAX_BOOKMARKS } from "../engine.js";
import { eachAnnotation } from "./annotations.js";
import type { PdfiumRuntime } from "./runtime.js";

/** In the order of the outline. Those that lead to no page of the file are left out. */
export function readBookmarks(runtime: PdfiumRuntime, document: number): Bookmark[] {
  const { api } = runtime;
  const bookmarks: Bookmark[] = [];
  // A damaged outline can run in a circle.
  const seen = new Set<number>();
  const waiting = [{ handle: api.FPDFBookmark_GetFirstChild(document, 0), level: 1 }];
  for (let next = waiting.pop(); next && seen.size < MAX_BOOKMARKS; next = waiting.pop()) {
    const { handle, level } = next;
    if (!handle || seen.has(handle)) continue;
    seen.add(handle);
    waiting.push(
      { handle: api.FPDFBookmark_GetNextSibling(document, handle), level },
      { handle: api.FPDFBookmark_GetFirstChild(document, handle), level: level + 1 },
    );
    const target = api.FPDFBookmark_GetDest(document, handle);
    const page = target ? api.FPDFDest_GetDestPageIndex(document, target) + 1 : 0;
    if (page === 0) continue;
    const title = runtime.readString((buffer, size) => api.FPDFBookmark_GetTitle(handle, buffer, size));
    bookmarks.push({ title, level, page });
  }
  return bookmarks;
}

export interface PdfAttachment {
  name: string;
  size: number;
  /** Nothing is returned if its data is missing. */
  content: Uint8Array | undefined;
}

/** `admit` hears the size before the bytes are copied out, and may throw. */
function readAttachment(runtime: PdfiumRuntime, handle: number, admit: (size: number) => void): PdfAttachment {
  const { api, scratch } = runtime;
  const name = runtime.readString((buffer, size) => api.FPDFAttachment_GetName(handle, buffer, size));
  if (!api.FPDFAttachment_GetFile(handle, 0, 0, scratch)) return { name, size: 0, content: undefined };
  const size = runtime.integer(0);
  admit(size);
  return {
    name,
    size,
    content: runtime.readBytes(size, (buffer) => api.FPDFAttachment_GetFile(handle, buffer, size, scratch)),
  };
}

export function readListedAttachment(
  runtime: PdfiumRuntime,
  document: number,
  index: number,
  admit: (size: number) => void,
): PdfAttachment {
  return readAttachment(runtime, runtime.api.FPDFDoc_GetAttachment(document, index), admit);
}

/** The files that are pinned to a page. */
export function readPinnedAttachments(
  runtime: PdfiumRuntime,
  page: number,
  admit: (size: number) => void,
): PdfAttachment[] {
  const attachments: PdfAttachment[] = [];
  eachAnnotation(runtime, page, (annotation) => {
    const handle = runtime.api.FPDFAnnot_GetFileAttachment(annotation);
    if (handle) attachments.push(readAttachment(runtime, handle, admit));
  });
  return attachments;
}

/** The XML of an XFA form, whose parts are one document when they are joined. */
export function readXfa(runtime: PdfiumRuntime, document: number, admit: (size: number) => void): Uint8Array[] {
  const { api, scratch } = runtime;
  return Array.from({ length: Math.max(0, api.FPDF_GetXFAPacketCount(document)) }, (_, index) => {
    const size = api.FPDF_GetXFAPacketContent(document, index, 0, 0, scratch) ? runtime.integer(0) : 0;
    admit(size);
    return runtime.readBytes(size, (buffer) => api.FPDF_GetXFAPacketContent(document, index, buffer, size, scratch));
  });
}
