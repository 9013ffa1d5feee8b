import { invalidOption, isRecord, type Rules, rule } from "../../core/options.js";
import { refuseRowOptions, TABLE_RULES, type TableOptions } from "../../kit/table/options.js";
import type { Format } from "../format.js";

export interface CsvOptions extends TableOptions {
  /** What stands between cells. By default it is found among `,`, `;`, tab, `|`, spaces and a few rarer signs. */
  delimiter?: string;
  /** Whether `"` quotes a cell. By default it does, unless the file shows single quotes or backslash escapes. */
  quote?: boolean;
  /** What one document is: a row (the default), or the file as a table. */
  split?: "row" | "file";
  /** What cuts the file into cells. `"csv-parse"` needs that package. Default: `"built-in"`. */
  engine?: "built-in" | "csv-parse";
  /** csv-parse's own options, such as `escape`, `comment` or `relax_quotes`, for that engine. */
  dialect?: Record<string, unknown>;
}

/** csv-parse's options that would not give plain cells, or that ours stand for. It takes both spellings. */
const NOT_DIALECT = /^(?:columns|group_?columns.*|cast.*|raw|info|objname|encoding|on_?record|max_?record_?size)$/i;

function readJson(texts: string[]): unknown {
  try {
    return JSON.parse(texts.at(-1) ?? "");
  } catch {
    return texts.at(-1);
  }
}

function checkCsv(options: CsvOptions = {}): void {
  const { engine, dialect, quote, delimiter } = options;
  if (options.split === "file") refuseRowOptions("csv", options);
  if (dialect && engine !== "csv-parse") throw invalidOption('"csv.dialect" needs csv.engine "csv-parse".');
  if (engine === "csv-parse" && quote !== undefined) throw invalidOption('With csv-parse, set "quote" in csv.dialect.');
  if (delimiter && dialect?.delimiter) throw invalidOption('Set "delimiter" in csv or in csv.dialect, not in both.');
  const other = Object.keys(dialect ?? {}).find((name) => NOT_DIALECT.test(name));
  if (other) throw invalidOption(`"csv.dialect" takes the options that say how cells are written, and not "${other}".`);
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
  split: rule.oneOf(["row", "file"], "one document for each (row)"),
  engine: rule.oneOf(["built-in", "csv-parse"], "what cuts the file into cells (built-in)"),
  dialect: rule.custom("an object of csv-parse's options", isRecord, {
    help: "csv-parse's own options",
    placeholder: "JSON",
    read: readJson,
  }),
  ...TABLE_RULES,
};

export const CSV: Format<{ csv?: CsvOptions }> = {
  name: "csv",
  types: ["text/csv", "text/tab-separated-values"],
  version: 3,
  rules: { csv: rule.group(CSV_RULES) },
  check: ({ csv }) => checkCsv(csv),
};
