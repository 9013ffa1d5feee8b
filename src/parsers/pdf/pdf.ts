import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { plural } from "../../core/text.js";
import { isBlank, toPng } from "../../kit/ocr/bitmap.js";
import { chooseOcr } from "../../kit/ocr/choose.js";
import { HOW_TO_ENABLE_OCR } from "../../kit/ocr/options.js";
import type { Reading } from "../../model/document.js";
import type { OptionsOf } from "../format.js";
import type { PdfFile } from "./engines/engine.js";
import { PdfiumFile } from "./engines/pdfium/pdfium.js";
import { openPdf } from "./open.js";
import type { PDF } from "./options.js";
import { type PdfOptions, parsePages } from "./options.js";
import { type Pages, pageReadings, wholeFile } from "./readings.js";
import { textLayerFault } from "./scans.js";

// For images, which are laid out as scanned pages are.
export { type Pages, pageReadings };

export async function* parsePdf(blob: Blob, context: Context, options: OptionsOf<typeof PDF>): AsyncGenerator<Reading> {
  const { source } = blob;
  const { engine, password, pages, split, keepHeaders } = options.pdf ?? {};
  const ocr = await chooseOcr(options.ocr);
  const { file, input } = await openPdf({ bytes: await blob.bytes(context), source, password }, engine, context);
  // pdf.js can draw a page only with a native canvas, so PDFium draws for both engines.
  let renderer = file instanceof PdfiumFile ? file : undefined;
  let hasText = false;

  const read: Pages["read"] = async (number) => {
    const page = await file.readPage(number);
    const fault = textLayerFault(page);
    hasText ||= fault !== undefined || page.runs.length + page.fields.length > 0;
    if (fault === undefined) return page;
    if (!ocr) {
      context.warn(warning("NO_TEXT_LAYER", source, `page ${number} ${fault}. ${HOW_TO_ENABLE_OCR}`));
      return page;
    }
    renderer ??= await PdfiumFile.open(input);
    const bitmap = await renderer.render(number);
    if (isBlank(bitmap)) return page;
    const { width, height } = bitmap;
    const result = await ocr.recognize(toPng(bitmap), { mimeType: "image/png", signal: context.signal });
    return { ...result, width, height, pixel: Math.max(page.width, page.height) / Math.max(width, height) };
  };

  try {
    const metadata = metadataOf(file);
    const readings = pageReadings(
      { source, numbers: selectPages(pages, file.pageCount), read, metadata },
      context,
      keepHeaders,
    );
    yield* split === "file" ? wholeFile(readings, metadata) : readings;
    if (selectPages(pages, file.pageCount).next().done) {
      context.warn(
        warning("NO_PAGES", source, `pdf.pages selects nothing: the PDF has ${plural(file.pageCount, "page")}.`),
      );
    } else if (!hasText) context.warn(warning("NO_TEXT_LAYER", source, "no text was found on its pages."));
  } finally {
    await file.close();
    if (renderer !== file) await renderer?.close();
  }
}

function metadataOf({ pageCount, title, author }: PdfFile): Metadata {
  const metadata: Metadata = { total_pages: pageCount };
  if (title.trim() !== "") metadata.title = title.trim();
  if (author.trim() !== "") metadata.author = author.trim();
  return metadata;
}

/** In the file's order, each once. */
function* selectPages(pages: PdfOptions["pages"], pageCount: number): Generator<number> {
  const ranges = parsePages(pages ?? "1-") ?? [];
  for (let number = 1; number <= pageCount; number++) {
    if (ranges.some(([first, last]) => first <= number && number <= last)) yield number;
  }
}
