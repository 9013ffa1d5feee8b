import type { TextRun } from "../../page.js";
import { type Band, byLeft, coverage, overlapX, slotOf } from "../geometry.js";
import { type Line, splitLine } from "../lines.js";

export interface Column {
  left: number;
  right: number;
}

/** Neighbouring cells that nearly touch are still this many ems apart, which is more than a space. */
const MIN_CELL_GAP = 0.42;

/** Columns from the white space between cells. The fullest rows go first, so that a spanning cell joins none. */
export function findColumns(bands: Band<Line>[]): Column[] {
  const columns: Column[] = [];
  const rows = bands.map((band) => coverage(band.items)).sort((a, b) => b.length - a.length);
  for (const row of rows) {
    for (const cell of row) {
      const met = columns.filter((column) => overlapX(column, cell) > 0);
      const [column] = met;
      if (!column) columns.push({ ...cell });
      else if (met.length === 1) {
        column.left = Math.min(column.left, cell.left);
        column.right = Math.max(column.right, cell.right);
      }
    }
  }
  return mergeStrays(columns.sort(byLeft), rows);
}

/** A heading that is centred over figures set to the right misses them, and makes a column that no row needs. */
function mergeStrays(columns: Column[], rows: Column[][]): Column[] {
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
    if (areBothUsed(a, b)) continue;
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
  if (slotOf(edges, line.left) === slotOf(edges, line.right)) return [line];
  return splitLine(line, (before, run) => {
    if (slot(before) === slot(run)) return false;
    const startsColumn = Math.abs(run.left - (columns[slot(run)] as Column).left) < 1;
    const gap = (run.left - before.right) / line.size;
    return gap > MIN_CELL_GAP || (startsColumn && gap > 0.1) || (/\d$/.test(before.text) && /^\d/.test(run.text));
  });
}
