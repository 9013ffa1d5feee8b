import { findHeader, type Row } from "../table/header.js";

/** What sheets have and CSV files do not: tables below and beside one another, and headers of merged cells. */

const MAX_TITLE_ROWS = 3;
/** How many rows show whether a table starts: its title, its header and a row. */
export const LOOKAHEAD_ROWS = MAX_TITLE_ROWS + 2;

/** A number, a date or an amount, however it is formatted. */
const isFigure = (cell = ""): boolean => /\d/.test(cell) && !/\p{L}/u.test(cell);
const isWide = ({ cells }: Row): boolean => new Set(cells).add("").size > 2;

/** Whether, after a gap, there comes a new header, with or without a title, and figures under it. */
export function startsTable(rows: Row[], at: number, before: Row | undefined): boolean {
  if (!before || (rows[at] as Row).line <= before.line + 1 || !isWide(before) || !before.cells.some(isFigure))
    return false;
  const ahead = rows.slice(at, at + LOOKAHEAD_ROWS);
  const index = ahead.findIndex(isWide);
  const [header, first] = [ahead[index], ahead[index + 1]];
  if (!header || first?.line !== header.line + 1 || header.cells.some(isFigure)) return false;
  // A row that heads a group within one table leaves columns unnamed.
  const margin = first.cells.findIndex((cell) => cell !== "");
  return (
    first.cells.some(isFigure) &&
    first.cells.every((cell, column) => !cell || column === margin || header.cells[column])
  );
}

/** Which row is the header. What stands to the right of the table, beyond an empty column, has no say. */
export function headerIndex(rows: Row[]): number {
  let width = rows.find(isWide)?.cells.length ?? 0;
  while (rows.some(({ cells }) => cells[width])) width++;
  const clipped = rows.map(({ cells, line }) => ({ cells: cells.slice(0, width), line }));
  const within = clipped.filter(({ cells }) => cells.some(Boolean));
  // If little is left, the row that set the width was a title in the margin.
  if (within.filter(isWide).length < 2) return findHeader(rows);
  return clipped.indexOf(within[findHeader(within)] as Row);
}

/** Joins a header of several rows into one, so that "Q1" merged over "Jan" and "Feb" gives "Q1 Jan" and "Q1 Feb". */
export function joinStackedHeader(rows: Row[]): void {
  let [upper] = rows;
  // The last row is left as data.
  for (let joined = 0; joined < MAX_TITLE_ROWS && upper && rows.length > 2; joined++) {
    const [{ cells: names }, lower, next] = rows as [Row, Row, Row];
    if (!isSubheader(upper, lower, next)) return;
    const over = upper.cells;
    const cells = Array.from({ length: Math.max(names.length, lower.cells.length) }, (_, column) => {
      const under = lower.cells[column] ?? "";
      return `${names[column] ?? ""} ${under === over[column] ? "" : under}`.trim();
    });
    rows.splice(0, 2, { cells, line: lower.line });
    upper = lower;
  }
}

/**
 * A row of data would have a value of its own under a header cell that is not merged across.
 * Where all are merged, it would have figures if the row after it does.
 */
function isSubheader({ cells: over, line }: Row, { cells: under, line: nextLine }: Row, next: Row): boolean {
  const isGrouped = (column: number): boolean =>
    !!over[column] && (over[column] === over[column - 1] || over[column] === over[column + 1]);
  const columns = Array.from({ length: Math.max(over.length, under.length) }, (_, column) => column);
  const single = columns.filter((column) => !isGrouped(column) && (over[column] || under[column]));
  return (
    nextLine === line + 1 &&
    (single.length > 0 || (!under.some(isFigure) && next.cells.some(isFigure))) &&
    single.every((column) => !over[column] || !under[column] || under[column] === over[column]) &&
    columns.some((column) => isGrouped(column) && under[column] && under[column] !== over[column])
  );
}
