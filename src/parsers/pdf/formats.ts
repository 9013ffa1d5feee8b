import { rule } from "../../core/options.js";
import type { Format, RichTextOptions } from "../format.js";
import { OCR_RULE, type OcrEngine, type OcrOptions } from "../ocr/options.js";
import { PDF_RULES, type PdfOptions } from "./options.js";

export interface PdfFormatOptions extends RichTextOptions {
  pdf?: PdfOptions;
  /** Reads scanned pages and PNG, JPEG and TIFF files: `true`, settings for tesseract.js, or an engine of your own. */
  ocr?: boolean | OcrOptions | OcrEngine;
}

export const PDF_FORMATS: Format<PdfFormatOptions>[] = [
  {
    name: "pdf",
    types: ["application/pdf"],
    version: 1,
    rules: { pdf: rule.group(PDF_RULES), ocr: OCR_RULE },
    load: async () => (await import("./pdf.js")).parsePdf,
  },
  {
    name: "image",
    types: ["image/png", "image/jpeg", "image/tiff"],
    refuses: ({ ocr }) => !ocr,
    version: 1,
    load: async () => (await import("./image.js")).parseImage,
  },
];
