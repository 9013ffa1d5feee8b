import { invalidOption, type Rules, rule } from "../../core/options.js";
import { FORMAT_RULE, type Format, type RichTextOptions } from "../format.js";
import { TABLE_RULES, type TableOptions } from "../table/options.js";

export interface DocxOptions extends RichTextOptions {
  /** `"mammoth"` needs that package, and is for those who use its style maps. Default: `"native"`. */
  engine?: "native" | "mammoth";
  /** Rules for mammoth, such as `"p[style-name='Lead'] => h2:fresh"`. */
  styleMap?: string | string[];
}

export interface WorkbookOptions extends RichTextOptions, TableOptions {
  /** What one document is: a row (the default), or a sheet as a table. */
  split?: "row" | "sheet";
  /** The names of the sheets to load, hidden or not. Default: all that are visible. */
  sheets?: string[];
  /** Whether hidden sheets are loaded too. Default: false. */
  hiddenSheets?: boolean;
}

export interface OfficeFormatOptions extends RichTextOptions {
  docx?: DocxOptions;
  pptx?: RichTextOptions;
  xlsx?: WorkbookOptions;
  odt?: RichTextOptions;
  odp?: RichTextOptions;
  ods?: WorkbookOptions;
}

const RICH_TEXT_RULES: Rules<RichTextOptions> = { format: FORMAT_RULE };

const DOCX_RULES: Rules<DocxOptions> = {
  ...RICH_TEXT_RULES,
  engine: rule.oneOf(["native", "mammoth"], "what reads Word files (native)"),
  styleMap: rule.strings("a style rule for the mammoth engine; may be repeated", "RULE"),
};

const WORKBOOK_RULES: Rules<WorkbookOptions> = {
  ...RICH_TEXT_RULES,
  split: rule.oneOf(["row", "sheet"], "one document for each (row)"),
  sheets: rule.names("the sheets to load (all that are visible)"),
  hiddenSheets: rule.boolean("load hidden sheets too"),
  ...TABLE_RULES,
};

function checkWorkbook(name: string, options: WorkbookOptions = {}): void {
  const forRows = (["contentColumns", "metadataColumns"] as const).find((key) => options[key]);
  if (forRows && options.split === "sheet") throw invalidOption(`"${name}.${forRows}" needs ${name}.split "row".`);
  if (options.sheets && options.hiddenSheets !== undefined) {
    throw invalidOption(`"${name}.sheets" names the sheets to load, so "${name}.hiddenSheets" would be ignored.`);
  }
}

const OOXML = "application/vnd.openxmlformats-officedocument";
const ODF = "application/vnd.oasis.opendocument";
const withMacros = (program: string, kinds: string[]): string[] =>
  kinds.map((kind) => `application/vnd.ms-${program}.${kind}.macroenabled.12`);

export const OFFICE_FORMATS: Format<OfficeFormatOptions>[] = [
  {
    name: "docx",
    types: [
      `${OOXML}.wordprocessingml.document`,
      `${OOXML}.wordprocessingml.template`,
      ...withMacros("word", ["document", "template"]),
    ],
    version: 1,
    rules: { docx: rule.group(DOCX_RULES) },
    check({ docx }) {
      if (docx?.styleMap && docx.engine !== "mammoth")
        throw invalidOption('"docx.styleMap" needs docx.engine "mammoth".');
    },
    load: async () => (await import("./docx/docx.js")).parseDocx,
  },
  {
    name: "pptx",
    types: [
      ...["presentation", "slideshow", "template"].map((kind) => `${OOXML}.presentationml.${kind}`),
      ...withMacros("powerpoint", ["presentation", "slideshow", "template"]),
    ],
    version: 1,
    rules: { pptx: rule.group(RICH_TEXT_RULES) },
    load: async () => (await import("./pptx/pptx.js")).parsePptx,
  },
  {
    name: "xlsx",
    types: [
      `${OOXML}.spreadsheetml.sheet`,
      `${OOXML}.spreadsheetml.template`,
      ...withMacros("excel", ["sheet", "template"]),
    ],
    version: 1,
    rules: { xlsx: rule.group(WORKBOOK_RULES) },
    check: ({ xlsx }) => checkWorkbook("xlsx", xlsx),
    load: async () => (await import("./xlsx/xlsx.js")).parseXlsx,
  },
  {
    name: "odt",
    types: [`${ODF}.text`, `${ODF}.text-template`],
    version: 1,
    rules: { odt: rule.group(RICH_TEXT_RULES) },
    load: async () => (await import("./odf/odt.js")).parseOdt,
  },
  {
    name: "odp",
    types: [`${ODF}.presentation`, `${ODF}.presentation-template`],
    version: 1,
    rules: { odp: rule.group(RICH_TEXT_RULES) },
    load: async () => (await import("./odf/odp.js")).parseOdp,
  },
  {
    name: "ods",
    types: [`${ODF}.spreadsheet`, `${ODF}.spreadsheet-template`],
    version: 1,
    rules: { ods: rule.group(WORKBOOK_RULES) },
    check: ({ ods }) => checkWorkbook("ods", ods),
    load: async () => (await import("./odf/ods.js")).parseOds,
  },
  {
    name: "legacy-office",
    types: [
      "application/x-cfb",
      "application/msword",
      ...["excel", "powerpoint", "outlook"].map((program) => `application/vnd.ms-${program}`),
      ...withMacros("excel", ["sheet.binary"]),
    ],
    refuses: () => true,
    version: 1,
    load: async () => (await import("./legacy/legacy.js")).parseLegacy,
  },
];
