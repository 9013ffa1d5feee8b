import { invalidOption, type Rules, rule } from "../../core/options.js";

/** How rows become documents, in CSV files and in sheets. */
export interface TableOptions {
  /**
   * By default the header is found, below any title rows. `true` takes the first row, `false` says
   * that there is none, and an array gives the names for a table that has none.
   */
  header?: boolean | string[];
  /** The columns that make the text, in this order. Default: all but `metadataColumns`. */
  contentColumns?: string[];
  /** The columns that go to metadata. */
  metadataColumns?: string[];
}

export const TABLE_RULES: Rules<TableOptions> = {
  header: rule.custom(
    "true, false or an array of names",
    (value) => typeof value === "boolean" || (Array.isArray(value) && value.every((name) => typeof name === "string")),
    { help: "the first row is the header; with --no-, there is none (detected)" },
  ),
  contentColumns: rule.names("the columns that make the text"),
  metadataColumns: rule.names("the columns that go to metadata"),
};

/** For a table that is one document. `name` is what its options are called. */
export function refuseRowOptions(name: string, options: TableOptions): void {
  const forRows = (["contentColumns", "metadataColumns"] as const).find((key) => options[key]);
  if (forRows) throw invalidOption(`"${name}.${forRows}" needs ${name}.split "row".`);
}
