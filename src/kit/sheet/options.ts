import { invalidOption, type Rules, rule } from "../../core/options.js";
import { FORMAT_RULE, type RichTextOptions } from "../rich-text.js";
import { refuseRowOptions, TABLE_RULES, type TableOptions } from "../table/options.js";

export interface WorkbookOptions extends RichTextOptions, TableOptions {
  /** What one document is: a row (the default), or a sheet as a table. */
  split?: "row" | "sheet";
  /** The names of the sheets to load, hidden or not. Default: all that are visible. */
  sheets?: string[];
  /** Whether hidden sheets are loaded too. Default: false. */
  hiddenSheets?: boolean;
  /** Whether hidden rows and columns are left out. Default: false. */
  skipHidden?: boolean;
}

export const WORKBOOK_RULES: Rules<WorkbookOptions> = {
  format: FORMAT_RULE,
  split: rule.oneOf(["row", "sheet"], "one document for each (row)"),
  sheets: rule.names("the sheets to load (all that are visible)"),
  hiddenSheets: rule.boolean("load hidden sheets too"),
  skipHidden: rule.boolean("leave out hidden rows and columns"),
  ...TABLE_RULES,
};

export function checkWorkbook(name: string, options: WorkbookOptions = {}): void {
  if (options.split === "sheet") refuseRowOptions(name, options);
  if (options.sheets && options.hiddenSheets !== undefined) {
    throw invalidOption(`"${name}.sheets" names the sheets to load, so "${name}.hiddenSheets" would be ignored.`);
  }
}
