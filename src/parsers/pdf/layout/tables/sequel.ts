/** Whether the rows at the top of a page are those of the table that the page before ended with. */

import { boundsOf, overlapX, shareOf } from "../geometry.js";
import { type Line, splitLine } from "../lines.js";
import { NUMERIC } from "../marks.js";
import { isAmount, isNil, isValue, isYear, MIN_CELL_GAP, toFigureCells } from "./figures.js";
import { columnsOf, type LayoutCell, type LayoutTable, makeTable, textOf } from "./table.js";

/** Where a column's text is. One that has no cell of its own has no known place. */
export type ColumnPlace = { left: number; right: number } | undefined;

/** A column keeps an edge or its middle to within this many points from page to page. */
const MAX_DRIFT = 4;
/** A column holds figures, or none, if at least this share of its cells agree. */
const MIN_AGREEMENT = 0.8;
/** More rows than this would have been found as a table of their own. */
const MAX_LONE_ROWS = 2;
/** A title, groups, headings and units. */
const MAX_HEADER_ROWS = 4;

const rowOf = ({ cells }: LayoutTable, row: number): LayoutCell[] => cells.filter((cell) => cell.row === row);
const isBold = ({ lines }: LayoutCell): boolean => (lines[0] as Line).isBold;
const isNumeric = (cell: LayoutCell): boolean => isValue(textOf(cell)) || NUMERIC.test(textOf(cell));

/** How many rows the header has. */
export function headerDepth(table: LayoutTable): number {
  if (table.headerRows !== undefined) return table.headerRows;
  if (startsWithValues(table)) return 0;
  // Merged cells at the top show how deep the header is: a label beside its rows, or a heading over further ones.
  let depth = Math.max(1, ...rowOf(table, 0).map(({ rowSpan }) => (rowSpan * 2 <= table.rowCount ? rowSpan : 1)));
  const isOverHeadings = (row: number): boolean =>
    rowOf(table, row).some(({ columnSpan }) => columnSpan > 1) &&
    !rowOf(table, row + 1).some((cell) => isValue(textOf(cell)));
  while (depth < MAX_HEADER_ROWS && depth * 2 < table.rowCount && table.columnCount > 2 && isOverHeadings(depth - 1))
    depth++;
  return depth;
}

/** A label with sums of money in plain type, or a bold key with a plain value as in the next row. */
function startsWithValues(table: LayoutTable): boolean {
  const [[label, ...values], next] = [rowOf(table, 0), rowOf(table, 1)];
  if (label?.column !== 0) return false;
  const isPair = ([key, value]: (LayoutCell | undefined)[]): boolean =>
    !!key && !!value && isBold(key) && !isBold(value);
  if (table.columnCount === 2 && isPair([label, ...values]) && isPair(next)) return true;
  return values.some((cell) => isAmount(textOf(cell)) && !isBold(cell));
}

export function headerTextsOf(table: LayoutTable): string[] {
  const depth = headerDepth(table);
  return table.cells.filter(({ row }) => row < depth).map(textOf);
}

export function columnBoxes(table: LayoutTable): ColumnPlace[] {
  return columnsOf(table).map((cells) => {
    const lines = cells.flatMap((cell) => (cell.columnSpan === 1 ? cell.lines : []));
    return lines.length > 0 ? boundsOf(lines) : undefined;
  });
}

/** The table with the columns of the one before, of which it may leave some empty, if it stands in them. */
export function matchColumns(table: LayoutTable, before: ColumnPlace[]): LayoutTable | undefined {
  const own = columnBoxes(table);
  // Left and right pages may have different margins.
  const shifts = own.length === before.length ? [0, (before[0]?.left ?? 0) - (own[0]?.left ?? 0)] : [0];
  for (const shift of shifts) {
    const moved = own.map((column) => column && { left: column.left + shift, right: column.right + shift });
    const places = moved.map((column, at) =>
      column ? columnUnder(column, before) : own.length === before.length ? at : -1,
    );
    if (places.some((place, at) => place <= (places[at - 1] ?? -1))) continue;
    if (shareOf(moved, (column, at) => !column || linesUp(column, before[places[at] as number])) < 0.5) continue;
    const cells = table.cells.map((cell) => {
      const column = places[cell.column] as number;
      return { ...cell, column, columnSpan: (places[cell.column + cell.columnSpan - 1] as number) - column + 1 };
    });
    return { ...table, cells, columnCount: before.length };
  }
  return undefined;
}

/** The column that a text overlaps most, or -1. */
function columnUnder(text: NonNullable<ColumnPlace>, columns: ColumnPlace[]): number {
  const overlaps = columns.map((column) => (column ? overlapX(column, text) : 0));
  const most = Math.max(...overlaps);
  return most > 0 ? overlaps.indexOf(most) : -1;
}

function linesUp(a: NonNullable<ColumnPlace>, b: ColumnPlace): boolean {
  if (!b) return false;
  const [left, right] = [a.left - b.left, a.right - b.right];
  const isInside = left > 0 && right < 0;
  return isInside || Math.min(Math.abs(left), Math.abs(right), Math.abs(left + right) / 2) < MAX_DRIFT;
}

/** The last row or two of a table, which alone on their page were taken for a paragraph. */
export function takeLoneRows(lines: Line[], before: ColumnPlace[]): LayoutTable | undefined {
  if (lines.length > MAX_LONE_ROWS) return undefined;
  const rows = lines.map((line) =>
    toFigureCells(splitLine(line, (last, run) => run.left - last.right > 2 * MIN_CELL_GAP * line.size)),
  );
  if (rows.some((row) => row.length < 2 || row.length * 2 < before.length)) return undefined;
  const cells = rows.flatMap((row, at) =>
    row.map((line) => ({ row: at, column: columnUnder(line, before), rowSpan: 1, columnSpan: 1, lines: [line] })),
  );
  const isMisplaced = ({ row, column }: LayoutCell, at: number): boolean =>
    column === -1 || (cells[at - 1]?.row === row && column <= (cells[at - 1] as LayoutCell).column);
  return cells.some(isMisplaced) ? undefined : { ...makeTable(cells), cells, columnCount: before.length };
}

/** Whether a table's first row is like the rows of the one before: figures under figures, and in the same weight. */
export function startsWithData(table: LayoutTable, before: LayoutTable): boolean {
  const depth = Math.min(headerDepth(before), before.rowCount - 1);
  const bodies = columnsOf(before).map((cells) => cells.filter(({ row }) => row >= depth));
  const first = [0, 1].map((row) => rowOf(table, row)).find((cells) => cells.length > 1) ?? rowOf(table, 0);
  const overFigures = first.filter((cell) => shareOf(bodies[cell.column] ?? [], isNumeric) >= MIN_AGREEMENT);
  const isUnlike = (cell: LayoutCell): boolean =>
    isYear(textOf(cell))
      ? shareOf(bodies[cell.column] ?? [], (other) => isYear(textOf(other))) === 0
      : !isNumeric(cell) && !isNil(textOf(cell));
  if (overFigures.length > 0) return shareOf(overFigures, isUnlike) < 0.5;
  return !first.every(isBold) || shareOf(bodies.flat(), isBold) >= MIN_AGREEMENT;
}
