import { type Rules, rule } from "../../core/options.js";
import { TABLE_RULES, type TableOptions } from "../../kit/table/options.js";
import type { Format } from "../format.js";

export interface CsvOptions extends TableOptions {
  /** What stands between cells. By default it is found among `,`, `;`, tab and `|`. */
  delimiter?: string;
  /** Whether `"` quotes a cell. Default: true. */
  quote?: boolean;
}

const CSV_RULES: Rules<CsvOptions> = {
  delimiter: rule.custom(
    "a string without a quote or a line end",
    (value) => typeof value === "string" && /^[^"\r\n]+$/.test(value),
    {
      help: 'what stands between cells, or "tab" (detected)',
      placeholder: "TEXT",
      read: (texts) => texts.at(-1)?.replace(/^(?:tab|\\t)$/, "\t"),
    },
  ),
  quote: rule.boolean('whether " quotes a cell (on)'),
  ...TABLE_RULES,
};

export const CSV: Format<{ csv?: CsvOptions }> = {
  name: "csv",
  types: ["text/csv", "text/tab-separated-values"],
  version: 1,
  rules: { csv: rule.group(CSV_RULES) },
};
