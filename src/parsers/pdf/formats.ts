import type { Format, RichTextOptions } from "../format.js";

export type PdfFormatOptions = RichTextOptions;

export const PDF_FORMATS: Format<PdfFormatOptions>[] = [
  { name: "pdf", types: ["application/pdf"], version: 1, load: async () => (await import("./pdf.js")).parsePdf },
];
