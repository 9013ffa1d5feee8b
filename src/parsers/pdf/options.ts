import { type Rules, rule } from "../../core/options.js";
import { OCR_RULE, type OcrChoice } from "../../kit/ocr/options.js";
import { FORMAT_RULE } from "../../kit/rich-text.js";
import type { OutputFormat } from "../../model/blocks.js";
import type { Format } from "../format.js";

export interface PdfOptions {
  /** What reads the file. Default: `"pdfium"`. `"pdfjs"` needs the package pdfjs-dist. */
  engine?: "pdfium" | "pdfjs";
  /** Overrides the general `format`. */
  format?: OutputFormat;
  /** Which pages to read, counted from 1: `"1-3,7,10-"`, a number or a list of numbers. Default: all. */
  pages?: string | number | readonly number[];
  /** One document for each `"page"` (the default), or for the whole `"file"`. */
  split?: "page" | "file";
  password?: string;
  /** Keeps the headers, footers and page numbers that repeat from page to page. Default: false. */
  keepHeaders?: boolean;
  /** Keeps text that nobody can see: white, tiny, covered or invisible. Default: false. */
  hiddenText?: boolean;
  /** Whether attached files are loaded too, as an archive's members are. Default: false. */
  attachments?: boolean;
}

export type PageRange = [first: number, last: number];

/** Nothing is returned for a value that names no pages. */
export function parsePages(pages: unknown): PageRange[] | undefined {
  const parts = typeof pages === "string" ? pages.split(",") : [pages].flat();
  const ranges = parts.map((part): PageRange => {
    if (typeof pages !== "string") return Number.isSafeInteger(part) ? [part as number, part as number] : [0, 0];
    const [, first, dash, last] = /^(\d+) ?(-)? ?(\d+)?$/.exec(String(part).trim()) ?? [];
    return dash ? [Number(first), Number(last ?? Infinity)] : [Number(first), last ? 0 : Number(first)];
  });
  return ranges.length > 0 && ranges.every(([first, last]) => first >= 1 && last >= first) ? ranges : undefined;
}

/** In the file's order, each once. */
export function* selectPages(pages: PdfOptions["pages"], pageCount: number): Generator<number> {
  const ranges = parsePages(pages ?? "1-") ?? [];
  for (let number = 1; number <= pageCount; number++) {
    if (ranges.some(([first, last]) => first <= number && number <= last)) yield number;
  }
}

const PDF_RULES: Rules<PdfOptions> = {
  engine: rule.oneOf(["pdfium", "pdfjs"], "what reads PDFs (pdfium)"),
  format: FORMAT_RULE,
  pages: rule.custom('page numbers from 1, such as "1-3,7,10-"', (value) => parsePages(value) !== undefined, {
    help: "which pages to read, as 1-3,7,10-",
    placeholder: "RANGES",
    read: (texts) => texts.join(","),
  }),
  split: rule.oneOf(["page", "file"], "one document for each (page)"),
  password: rule.string("the password of encrypted PDFs"),
  keepHeaders: rule.boolean("keep running headers, footers and page numbers"),
  hiddenText: rule.boolean("keep text that nobody can see"),
  attachments: rule.boolean("load attached files too"),
};

export const PDF: Format<OcrChoice & { pdf?: PdfOptions; emphasis?: boolean }> = {
  name: "pdf",
  types: ["application/pdf"],
  version: 2,
  rules: { pdf: rule.group(PDF_RULES), ocr: OCR_RULE },
};
