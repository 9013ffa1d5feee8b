import { DocsluiceError } from "../../../core/errors.js";
import type { Bookmark, Page } from "../page.js";

/** An open file. Several may be open at once. */
export interface PdfFile {
  readonly pageCount: number;
  readonly title: string;
  readonly author: string;
  /** How many attachments the file lists. Others may be pinned to its pages. */
  readonly attachmentCount: number;
  /** Whether it is an XFA form that a viewer must lay out itself. Its pages then only ask the reader to wait. */
  readonly isDynamicXfa: boolean;
  /** `number` is from 1. A failure costs that page alone. */
  readPage(number: number): Promise<Page>;
  close(): Promise<void>;
}

export interface PdfInput {
  bytes: Uint8Array;
  source: string;
  password: string | undefined;
}

/** Throws `ENCRYPTED` or `MALFORMED` if the file does not open. */
export type OpenPdf = (input: PdfInput) => Promise<PdfFile>;

export function passwordError({ source, password }: PdfInput): DocsluiceError {
  const detail =
    password === undefined
      ? "the PDF needs a password. Set pdf.password (--pdf-password)."
      : "the password in pdf.password does not open this PDF.";
  return new DocsluiceError("ENCRYPTED", detail, { source });
}

export function protectionError({ source }: PdfInput): DocsluiceError {
  const detail = "the PDF is locked by a certificate or a rights manager. Save a copy without that protection.";
  return new DocsluiceError("ENCRYPTED", detail, { source });
}

export function damageError({ source, bytes }: PdfInput, cause?: unknown): DocsluiceError {
  const isPdf = Buffer.from(bytes.subarray(0, 1024)).includes("%PDF-");
  const detail = isPdf
    ? "the PDF is damaged or cut short, and no page could be recovered. Get a new copy of it."
    : `the file is ${bytes.length === 0 ? "empty" : "not a PDF: it does not start with %PDF"}.`;
  return new DocsluiceError("MALFORMED", detail, { source, cause });
}

/** How a check box or a radio button reads. */
export const tickText = (isTicked: boolean): string => (isTicked ? "☑" : "☐");

/** Bounds on the work for a file that is damaged or made to be slow. */
export const MAX_BOOKMARKS = 20_000;
export const MAX_TAG_DEPTH = 64;

export function byPage(bookmarks: Bookmark[]): Map<number, Bookmark[]> {
  const pages = new Map<number, Bookmark[]>();
  for (const bookmark of bookmarks) {
    if (!pages.get(bookmark.page)?.push(bookmark)) pages.set(bookmark.page, [bookmark]);
  }
  return pages;
}

/** The mode of drawing text that thickens a regular font into a bold one. */
export const FILL_AND_STROKE = 2;
const MODE = { stroke: 1, invisible: 3, strokeAndClip: 5, clip: 7 };

/** Which colour shows in one of PDF's eight modes of drawing text. */
export function inkOfMode(mode: number): "fill" | "stroke" | undefined {
  if (mode === MODE.invisible || mode === MODE.clip) return undefined;
  return mode === MODE.stroke || mode === MODE.strokeAndClip ? "stroke" : "fill";
}
