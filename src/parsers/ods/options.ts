import { rule } from "../../core/options.js";
import { ODF } from "../../kit/office/mime-types.js";
import { checkWorkbook, WORKBOOK_RULES, type WorkbookOptions } from "../../kit/sheet/options.js";
import type { Format } from "../format.js";

export const ODS: Format<{ ods?: WorkbookOptions }> = {
  name: "ods",
  types: [`${ODF}.spreadsheet`, `${ODF}.spreadsheet-template`],
  version: 3,
  rules: { ods: rule.group(WORKBOOK_RULES) },
  check: ({ ods }) => checkWorkbook("ods", ods),
};
