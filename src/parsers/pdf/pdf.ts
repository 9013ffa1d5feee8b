import type { Blob } from "../../blob/blob.js";
import { chargeExpanded } from "../../blob/budget.js";
import { warning } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { plural } from "../../core/text.js";
import { isBlank } from "../../kit/ocr/bitmap.js";
import { chooseOcr } from "../../kit/ocr/choose.js";
import { HOW_TO_ENABLE_OCR } from "../../kit/ocr/options.js";
import { toPng } from "../../kit/pictures/png.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { parseAttachments } from "./attachments.js";
import type { PdfFile } from "./engines/engine.js";
import { PdfiumFile } from "./engines/pdfium/pdfium.js";
import { evenOutOcrLayer } from "./ocr-layer.js";
import { openPdf } from "./open.js";
import type { PDF } from "./options.js";
import { selectPages } from "./options.js";
import { drawArea } from "./page-image.js";
import { type Pages, pageReadings, wholeFile } from "./readings.js";
import { textLayerFault } from "./scans.js";
import { pageReader } from "./shared-pages.js";

// For images, which are laid out as scanned pages are.
export { type Pages, pageReadings };

const EMPTY_XFA =
  "it is an XFA form with nothing filled in. Only Adobe Reader shows its pages; print it to a PDF there.";
const HAS_ATTACHMENTS = "its attached files were not read. Set pdf.attachments (--pdf-attachments) to load them.";

export async function* parsePdf(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof PDF>,
): AsyncGenerator<ReaderOutput> {
  const { source } = blob;
  const { engine, password, pages, split, keepHeaders, hiddenText, attachments } = options.pdf ?? {};
  const ocr = await chooseOcr(options.ocr);
  const { file, input } = await openPdf({ bytes: await blob.bytes(context), source, password }, engine, context);
  // pdf.js can draw a page only with a native canvas, so PDFium draws for both engines. It reads attached data too.
  let renderer = file instanceof PdfiumFile ? file : undefined;
  const pdfium = async (): Promise<PdfiumFile> => (renderer ??= await PdfiumFile.open(input));
  let hasText = false;
  const withPinnedFiles: number[] = [];

  const numbers = [...selectPages(pages, file.pageCount)];
  const readPage = pageReader(file, input, numbers, context.nesting === 0 ? context.borrow : undefined);

  const read: Pages["read"] = async (number) => {
    const page = await readPage(number);
    if (page.annotations?.some(({ type }) => type === "file")) withPinnedFiles.push(number);
    evenOutOcrLayer(page);
    const fault = textLayerFault(page);
    hasText ||= fault !== undefined || page.runs.length + page.fields.length > 0;
    if (fault === undefined) return page;
    if (!ocr) {
      context.warn(warning("NO_TEXT_LAYER", source, `page ${number} ${fault}. ${HOW_TO_ENABLE_OCR}`));
      return page;
    }
    const bitmap = await (await pdfium()).render(number);
    if (isBlank(bitmap)) return page;
    const { width, height } = bitmap;
    const result = await ocr.recognize(toPng(bitmap), { mimeType: "image/png", signal: context.signal });
    return {
      ...result,
      label: page.label,
      width,
      height,
      pixel: Math.max(page.width, page.height) / Math.max(width, height),
    };
  };

  try {
    const metadata = metadataOf(file);
    const readings = pageReadings({ source, numbers, read, metadata }, context, {
      keepHeaders,
      hiddenText,
      emphasis: options.emphasis,
      draw: context.images ? async (...where) => drawArea(await pdfium(), ...where) : undefined,
    });
    if (file.isDynamicXfa) {
      hasText = true;
      const packets = await (await pdfium()).xfa((size) => chargeExpanded(size, source, context));
      const blocks = (await import("./xfa.js")).xfaBlocks(packets, source, context.limits);
      if (blocks.length === 0) context.warn(warning("NO_TEXT_LAYER", source, EMPTY_XFA));
      else if (numbers[0] === 1)
        yield { blocks, metadata: split === "file" ? metadata : { page_number: 1, ...metadata } };
    } else yield* split === "file" ? wholeFile(readings, metadata) : readings;
    if (numbers.length === 0) {
      context.warn(
        warning("NO_PAGES", source, `pdf.pages selects nothing: the PDF has ${plural(file.pageCount, "page")}.`),
      );
    } else if (!hasText) context.warn(warning("NO_TEXT_LAYER", source, "no text was found on its pages."));
    if (file.attachmentCount + withPinnedFiles.length === 0) return;
    if (attachments) yield* parseAttachments(await pdfium(), withPinnedFiles, blob, context);
    else if (attachments === undefined) context.warn(warning("ATTACHMENTS_SKIPPED", source, HAS_ATTACHMENTS));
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
