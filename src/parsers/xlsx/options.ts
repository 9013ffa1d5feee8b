import { rule } from "../../core/options.js";
import { OOXML, withMacros } from "../../kit/office/mime-types.js";
import { checkWorkbook, WORKBOOK_RULES, type WorkbookOptions } from "../../kit/sheet/options.js";
import type { Format } from "../format.js";

export const XLSX: Format<{ xlsx?: WorkbookOptions }> = {
  name: "xlsx",
  types: [
    `${OOXML}.spreadsheetml.sheet`,
    `${OOXML}.spreadsheetml.template`,
    ...withMacros("excel", ["sheet", "template", "sheet.binary"]),
  ],
  version: 4,
  rules: { xlsx: rule.group(WORKBOOK_RULES) },
  check: ({ xlsx }) => checkWorkbook("xlsx", xlsx),
};
