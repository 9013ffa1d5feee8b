import type { TextRun } from "../../page.js";
import { byLeft, coverage, middleX, overlapX, slotOf } from "../geometry.js";
import { type Line, splitLine } from "../lines.js";
import { isValue, MIN_CELL_GAP } from "./figures.js";
import type { LayoutCell } from "./table.js";

export interface Column {
  left: number;
  right: number;
}

/** The cells of one row, from the left. */
interface Cells {
  items: (Column & { text?: string })[];
}

/** A word that starts within this many points of its column's edge, after this many ems of space, starts a cell. */
const MAX_EDGE_SHIFT = 1;
const MIN_EDGE_GAP = 0.1;

/** Columns from the white space between cells. The fullest rows go first, so that a spanning cell joins none. */
export function findColumns(bands: Cells[]): Column[] {
  const columns: Column[] = [];
  const rows = bands.map((band) => coverage(band.items)).sort((a, b) => b.length - a.length);
  for (const row of rows) {
    for (const cell of row) {
      const met = columns.filter((column) => overlapX(column, cell) > 0);
      const column = met[0];
      if (!column) columns.push({ left: cell.left, right: cell.right });
      else if (met.length === 1) {
        column.left = Math.min(column.left, cell.left);
        column.right = Math.max(column.right, cell.right);
      }
    }
  }
  const hasValue = (column: Column): boolean =>
    bands.some(({ items }) => items.some((cell) => overlapX(cell, column) > 0 && (!cell.text || isValue(cell.text))));
  return mergeStrays(columns.sort(byLeft), rows, hasValue);
}

/** A heading that is centred over figures set to the right misses them, and makes a column that no row needs. */
function mergeStrays(columns: Column[], rows: Column[][], hasValue: (column: Column) => boolean): Column[] {
  const areBothUsed = (a: Column, b: Column): boolean =>
    rows.some((row) => {
      const inA = row.find((cell) => overlapX(cell, a) > 0);
      const inB = row.findLast((cell) => overlapX(cell, b) > 0);
      return inA !== undefined && inB !== undefined && inA !== inB;
    });
  const pairs = columns.slice(1).map((column, at) => ({ at, gap: column.left - (columns[at] as Column).right }));
  // The narrowest gap first, so that a stray joins its nearer neighbour.
  for (const { at } of pairs.sort((a, b) => a.gap - b.gap)) {
    const a = columns[at] as Column;
    const b = columns[at + 1] as Column;
    // Debits and credits are never in one row, and are two columns all the same.
    if (areBothUsed(a, b) || (at > 0 && hasValue(a) && hasValue(b))) continue;
    a.right = b.right;
    columns.fill(a, at + 1, columns.lastIndexOf(b) + 1);
  }
  return [...new Set(columns)];
}

export function edgesOf(columns: Column[]): number[] {
  const inner = columns.slice(1).map((column, at) => (column.left + (columns[at] as Column).right) / 2);
  return [-Infinity, ...inner, Infinity];
}

/** Cuts a line that holds the text of several cells. One that has only spaces in it is a spanning cell. */
export function splitAtColumns(line: Line, columns: Column[], edges: number[]): Line[] {
  const slot = (run: TextRun): number => slotOf(edges, (run.left + run.right) / 2);
  if (slotOf(edges, line.left) === slotOf(edges, line.right) || isValue(line.text)) return [line];
  return splitLine(line, (before, run) => {
    if (slot(before) === slot(run)) return false;
    const startsColumn = Math.abs(run.left - (columns[slot(run)] as Column).left) < MAX_EDGE_SHIFT;
    const gap = (run.left - before.right) / line.size;
    return (
      gap > MIN_CELL_GAP || (startsColumn && gap > MIN_EDGE_GAP) || (/\d$/.test(before.text) && /^\d/.test(run.text))
    );
  });
}

export function spanOf(line: Line, columns: Column[], edges: number[]): Pick<LayoutCell, "column" | "columnSpan"> {
  const reaches = (column: Column): boolean => overlapX(column, line) > 0;
  const first = columns.findIndex(reaches);
  if (first === -1) return { column: slotOf(edges, middleX(line)), columnSpan: 1 };
  return { column: first, columnSpan: columns.findLastIndex(reaches) - first + 1 };
}

export function cellsOfRow(lines: Line[], row: number, columns: Column[], edges: number[]): LayoutCell[] {
  const cells: LayoutCell[] = [];
  const placed = lines.map((line) => ({ line, span: spanOf(line, columns, edges) }));
  for (const { line, span } of placed.sort((a, b) => a.span.column - b.span.column)) {
    const { column, columnSpan } = span;
    const last = cells.at(-1);
    if (last?.column === column) {
      last.lines.push(line);
      last.columnSpan = Math.max(last.columnSpan, columnSpan);
    } else {
      if (last) last.columnSpan = Math.min(last.columnSpan, column - last.column);
      cells.push({ row, column, rowSpan: 1, columnSpan, lines: [line] });
    }
  }
  return cells;
}
