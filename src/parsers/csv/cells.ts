import type { Row } from "../../kit/table/header.js";
import { type CsvRecord, closingQuote, type Dialect, isPadding } from "./records.js";

/** Stands in for the delimiter of a table of one column. It is a noncharacter, so no text holds it. */
const NO_DELIMITER = "\uFFFF";
/** DOS ended a file with Ctrl-Z, and some writers pad it with NULs. */
const FILLER = /^\p{Cc}+$/u;

/** Splits records into trimmed cells, and drops the records in which all are empty. */
export function toRows(records: CsvRecord[], { delimiter = NO_DELIMITER }: Dialect): Row[] {
  const rows: Row[] = [];
  for (const { text, line, lastLine, isQuoted } of records) {
    if (text < " " && FILLER.test(text)) continue;
    const cells = splitCells(text, delimiter, isQuoted);
    if (cells.some(Boolean)) rows.push({ cells, line, lastLine });
  }
  return rows;
}

function splitCells(text: string, delimiter: string, isQuoted: boolean): string[] {
  const cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    let open = start;
    while (isQuoted && isPadding(text[open]) && !text.startsWith(delimiter, open)) open++;
    const close = isQuoted && text[open] === '"' ? closingQuote(text, open) : -1;
    let end = text.indexOf(delimiter, close === -1 ? start : close + 1);
    if (end === -1) end = text.length;
    // A cell that goes on after its closing quote, as in `"Hi," she said`, stays as it was typed.
    const isWhole = close !== -1 && (end === close + 1 || text.slice(close + 1, end).trim() === "");
    const cell = isWhole ? text.slice(open + 1, close) : text.slice(start, end);
    cells.push((isWhole && cell.includes('"') ? cell.replaceAll('""', '"') : cell).trim());
    start = end + delimiter.length;
  }
  return cells;
}
