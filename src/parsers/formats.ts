import { CODE_FORMAT, type CodeOptions } from "./code/format.js";
import { CONTAINER_FORMATS, type ContainerFormatOptions } from "./container-formats.js";
import { CSV_FORMAT, type CsvOptions } from "./csv/format.js";
import type { Format, RichTextOptions } from "./format.js";
import { JSON_FORMAT, type JsonOptions } from "./json/format.js";
import { OFFICE_FORMATS, type OfficeFormatOptions } from "./office/formats.js";
import { PDF_FORMATS, type PdfFormatOptions } from "./pdf/formats.js";
import { MARKDOWN_FORMAT, TEXT_FORMAT } from "./text/formats.js";
import { WEB_FORMATS, type WebFormatOptions } from "./web-formats.js";

/** The options of the built-in parsers. */
export interface FormatOptions
  extends RichTextOptions,
    PdfFormatOptions,
    OfficeFormatOptions,
    WebFormatOptions,
    ContainerFormatOptions {
  csv?: CsvOptions;
  json?: JsonOptions;
  code?: CodeOptions;
}

export const FORMATS: readonly Format<FormatOptions>[] = [
  TEXT_FORMAT,
  MARKDOWN_FORMAT,
  CSV_FORMAT,
  JSON_FORMAT,
  ...PDF_FORMATS,
  ...OFFICE_FORMATS,
  ...WEB_FORMATS,
  ...CONTAINER_FORMATS,
  CODE_FORMAT,
];
