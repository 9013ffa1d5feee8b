import type { ImageChoice } from "../kit/pictures/options.js";
import type { RichTextOptions } from "../kit/rich-text.js";
import { BIBTEX } from "./bibtex/options.js";
import { CODE } from "./code/options.js";
import { CSV } from "./csv/options.js";
import { DOC } from "./doc/options.js";
import { DOCX } from "./docx/options.js";
import { EPUB } from "./epub/options.js";
import { EVERNOTE } from "./evernote/options.js";
import type { BuiltInFormat, Format, OptionsOf, Reader } from "./format.js";
import { GZIP } from "./gzip/options.js";
import { HTML } from "./html/options.js";
import { IMAGE } from "./image/options.js";
import { JSON_RECORDS } from "./json/options.js";
import { LEGACY_OFFICE } from "./legacy-office/options.js";
import { MAIL } from "./mail/options.js";
import { MARKDOWN } from "./markdown/options.js";
import { MBOX } from "./mbox/options.js";
import { NOTEBOOK } from "./notebook/options.js";
import { ODP } from "./odp/options.js";
import { ODS } from "./ods/options.js";
import { ODT } from "./odt/options.js";
import { OFFICE_XML } from "./office-xml/options.js";
import { OUTLOOK } from "./outlook/options.js";
import { PDF } from "./pdf/options.js";
import { PPT } from "./ppt/options.js";
import { PPTX } from "./pptx/options.js";
import { RTF } from "./rtf/options.js";
import { SUBTITLES } from "./subtitles/options.js";
import { TAR } from "./tar/options.js";
import { TEXT } from "./text/options.js";
import { XLS } from "./xls/options.js";
import { XLSX } from "./xlsx/options.js";
import { XML } from "./xml/options.js";
import { ZIP } from "./zip/options.js";

const row = <Options>(format: Format<Options>, load: () => Promise<Reader<NoInfer<Options>>>): BuiltInFormat<Options> =>
  Object.assign(format, { load });

/** The table of built-in formats. Each reader is imported at its first file. */
const TABLE = [
  row(TEXT, async () => (await import("./text/text.js")).parseText),
  row(MARKDOWN, async () => (await import("./markdown/markdown.js")).parseMarkdown),
  row(SUBTITLES, async () => (await import("./subtitles/subtitles.js")).parseSubtitles),
  row(CSV, async () => (await import("./csv/csv.js")).parseCsv),
  row(JSON_RECORDS, async () => (await import("./json/json.js")).parseJson),
  row(PDF, async () => (await import("./pdf/pdf.js")).parsePdf),
  row(IMAGE, async () => (await import("./image/image.js")).parseImage),
  row(DOCX, async () => (await import("./docx/docx.js")).parseDocx),
  row(PPTX, async () => (await import("./pptx/pptx.js")).parsePptx),
  row(XLSX, async () => (await import("./xlsx/xlsx.js")).parseXlsx),
  row(ODT, async () => (await import("./odt/odt.js")).parseOdt),
  row(ODP, async () => (await import("./odp/odp.js")).parseOdp),
  row(ODS, async () => (await import("./ods/ods.js")).parseOds),
  row(DOC, async () => (await import("./doc/doc.js")).parseDoc),
  row(XLS, async () => (await import("./xls/xls.js")).parseXls),
  row(PPT, async () => (await import("./ppt/ppt.js")).parsePpt),
  row(OFFICE_XML, async () => (await import("./office-xml/office-xml.js")).parseOfficeXml),
  row(RTF, async () => (await import("./rtf/rtf.js")).parseRtf),
  row(LEGACY_OFFICE, async () => (await import("./legacy-office/legacy-office.js")).parseLegacy),
  row(HTML, async () => (await import("./html/html.js")).parseHtml),
  row(XML, async () => (await import("./xml/xml.js")).parseXml),
  row(EPUB, async () => (await import("./epub/epub.js")).parseEpub),
  row(NOTEBOOK, async () => (await import("./notebook/notebook.js")).parseNotebook),
  row(BIBTEX, async () => (await import("./bibtex/bibtex.js")).parseBibtex),
  row(MAIL, async () => (await import("./mail/mail.js")).parseMail),
  row(OUTLOOK, async () => (await import("./outlook/outlook.js")).parseOutlook),
  row(MBOX, async () => (await import("./mbox/mbox.js")).parseMbox),
  row(EVERNOTE, async () => (await import("./evernote/evernote.js")).parseEvernote),
  row(ZIP, async () => (await import("./zip/zip.js")).parseZip),
  row(TAR, async () => (await import("./tar/tar.js")).parseTar),
  row(GZIP, async () => (await import("./gzip/gzip.js")).parseGzip),
  row(CODE, async () => (await import("./code/code.js")).parseCode),
] as const;

type AllOptions<Rows> = Rows extends readonly [infer First, ...infer Rest]
  ? OptionsOf<First> & AllOptions<Rest>
  : unknown;

/** How the documents of every format are written. */
export interface OutputOptions extends RichTextOptions, ImageChoice {
  /** Whether Markdown marks bold and italics. Default: false. */
  emphasis?: boolean;
  /** Adds `structure` to each document: its blocks, and where they are in the original. Default: false. */
  structure?: boolean;
}

/** The options of the built-in parsers. */
export type FormatOptions = OutputOptions & AllOptions<typeof TABLE>;

export const FORMATS: readonly BuiltInFormat<FormatOptions>[] = TABLE;

export const formatNamed = (name: string): BuiltInFormat<FormatOptions> | undefined =>
  FORMATS.find((format) => format.name === name);
