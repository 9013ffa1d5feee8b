import { CSV_FORMAT, type CsvOptions } from "./csv/format.js";
import type { Format, RichTextOptions } from "./format.js";
import { JSON_FORMAT, type JsonOptions } from "./json/format.js";
import { OFFICE_FORMATS, type OfficeFormatOptions } from "./office/formats.js";
import { PDF_FORMATS, type PdfFormatOptions } from "./pdf/formats.js";
import { MARKDOWN_FORMAT, TEXT_FORMAT } from "./text/formats.js";

/** The options of the built-in parsers. */
export interface FormatOptions extends RichTextOptions, PdfFormatOptions, OfficeFormatOptions {
  csv?: CsvOptions;
  json?: JsonOptions;
}

export const FORMATS: readonly Format<FormatOptions>[] = [
  TEXT_FORMAT,
  MARKDOWN_FORMAT,
  CSV_FORMAT,
  JSON_FORMAT,
  ...PDF_FORMATS,
  ...OFFICE_FORMATS,
];
