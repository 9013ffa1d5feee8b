import type { Row } from "../../kit/table/row.js";
import { closingQuote, type Dialect, isEscaped, isPadding } from "./dialect.js";

export interface CsvRecord {
  text: string;
  line: number;
  lastLine: number;
  /** Whether any of its cells starts with a quote. */
  isQuoted: boolean;
  /** Its cells, if cutting it has shown them. */
  cells: string[] | undefined;
  /** The line of a quote that was left open, and was read as text. */
  mendedAt?: number;
}

/** Stands in for the delimiter of a table of one column. It is a noncharacter, so no text holds it. */
const NO_DELIMITER = "\uFFFF";
/** DOS ended a file with Ctrl-Z, and some writers pad it with NULs. */
const FILLER = /^\p{Cc}+$/u;

const SPACE = 0x20;

export const cellsOfRecord = ({ cells, text, isQuoted }: CsvRecord, dialect: Dialect): string[] =>
  cells ?? splitCells(text, dialect, isQuoted);

/** Splits records into trimmed cells, and drops the records in which all are empty. */
export function toRows(records: CsvRecord[], dialect: Dialect): Row[] {
  const rows: Row[] = [];
  for (const record of records) {
    const { text, line, lastLine } = record;
    if (text !== "" && text.charCodeAt(0) < SPACE && FILLER.test(text)) continue;
    const cells = cellsOfRecord(record, dialect);
    if (cells[0] || cells.some(Boolean)) rows.push({ cells, line, lastLine });
  }
  return rows;
}

/** `faults` counts the cells that start with a quote and do not end with it. */
export function splitCells(record: string, dialect: Dialect, isQuoted = true, faults?: { count: number }): string[] {
  const { delimiter = NO_DELIMITER, quote, hasBackslashes, isAligned } = dialect;
  const text = isAligned ? record.trim() : record;
  const cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    while (isAligned && text[start] === " ") start++;
    let open = start;
    while (isQuoted && isPadding(text[open]) && !text.startsWith(delimiter, open)) open++;
    const opens = isQuoted && quote !== undefined && text[open] === quote;
    const close = opens ? closingQuote(text, open, dialect) : -1;
    let end = text.indexOf(delimiter, close === -1 ? start : close + 1);
    while (hasBackslashes && end !== -1 && isEscaped(text, end)) end = text.indexOf(delimiter, end + 1);
    if (end === -1) end = text.length;
    // A cell that goes on after its closing quote, as in `"Hi," she said`, stays as it was typed.
    const isWhole = close !== -1 && (end === close + 1 || text.slice(close + 1, end).trim() === "");
    let cell = isWhole ? text.slice(open + 1, close) : text.slice(start, end);
    if (faults && opens && !isWhole) faults.count++;
    if (hasBackslashes) cell = unescaped(cell, dialect, isWhole);
    else if (isWhole && cell.includes(quote as string)) cell = cell.replaceAll(`${quote}${quote}`, quote as string);
    cells.push(cell.trim());
    start = end + delimiter.length;
  }
  return cells;
}

/** Any other backslash stays, as in a path. */
function unescaped(cell: string, { delimiter, quote }: Dialect, isQuoted: boolean): string {
  return cell.replace(/\\([\s\S])|(["'])\2/g, (all, escaped: string | undefined, doubled: string | undefined) => {
    if (escaped === undefined) return isQuoted && doubled === quote ? (doubled as string) : all;
    return escaped === "\\" || escaped === quote || escaped === delimiter ? escaped : all;
  });
}
