import { type Options, parse } from "csv-parse/sync";
import type { Row } from "../table/header.js";
import type { CsvRecord, Dialect } from "./records.js";

/** Stands in for the delimiter of a table of one column. It is a noncharacter, so no text holds it. */
const NO_DELIMITER = "\uFFFF";

/** Splits records into trimmed cells and drops the empty ones. */
export function toRows(records: CsvRecord[], { delimiter = NO_DELIMITER }: Dialect): Row[] {
  const options: Options = {
    delimiter,
    record_delimiter: "\n",
    relax_quotes: true,
    relax_column_count: true,
    ltrim: true,
  };
  const regular = records.filter((record) => record.quoting === "regular").map((record) => record.text);
  const parsed = regular.length > 0 ? parse(regular.join("\n"), { ...options, rtrim: true }) : [];
  let nextParsed = 0;

  const rows: Row[] = [];
  for (const { text, line, quoting } of records) {
    let cells: string[];
    if (quoting === "none") cells = text.split(delimiter);
    else cells = (quoting === "regular" ? parsed[nextParsed++] : parse(text, options)[0]) ?? [];
    let filled = false;
    for (let at = 0; at < cells.length; at++) {
      const cell = (cells[at] as string).trim();
      cells[at] = cell;
      filled ||= cell !== "";
    }
    if (filled) rows.push({ cells, line });
  }
  return rows;
}
