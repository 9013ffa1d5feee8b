import { type Limits, limitExceeded } from "../../core/limits.js";
import type { Inline } from "./blocks.js";

export interface GridCell {
  text: Inline;
  /** How many columns it covers. Default: 1. */
  columnSpan?: number;
  /** How many rows it covers, up to the table's last. Default: 1. */
  rowSpan?: number;
}

/** A longer cell is prose and not a label, so it is written once. Copies would let a small file fill the memory. */
const MAX_REPEATED_LENGTH = 200;

/**
 * Lays cells out in rows, as HTML does: a row does not list the places that a span from above covers.
 * Markdown has no spans, so a merged cell is repeated in each place that it covers, which keeps every row
 * and column readable alone. A cell that has a row to itself, such as a title, is written once.
 */
export function layOutGrid(rows: readonly (readonly GridCell[])[], source: string, limits: Limits): Inline[][] {
  const grid: (Inline | undefined)[][] = rows.map(() => []);
  let added = 0;
  const charge = (cells: number): void => {
    added += cells;
    if (added <= limits.maxTableCells) return;
    throw limitExceeded(source, "the count of cells that a table's spans add", "maxTableCells", limits);
  };
  rows.forEach((cells, top) => {
    const row = grid[top] as (Inline | undefined)[];
    const standsAlone = cells.length === 1 && row.length === 0;
    let left = 0;
    for (const { text, columnSpan, rowSpan } of cells) {
      while (row[left] !== undefined) left++;
      const width = wholeSpan(columnSpan);
      const height = Math.min(wholeSpan(rowSpan), rows.length - top);
      charge(width * height - 1);
      const copy = width * height === 1 || standsAlone || lengthOf(text) > MAX_REPEATED_LENGTH ? "" : text;
      for (let down = 0; down < height; down++) {
        const covered = grid[top + down] as (Inline | undefined)[];
        for (let across = 0; across < width; across++) covered[left + across] ??= copy;
      }
      row[left] = text;
      left += width;
    }
  });
  // The gaps that a span leaves in the rows below it are cells too.
  const listed = rows.reduce((sum, row) => sum + row.length, 0);
  charge(grid.reduce((sum, row) => sum + row.length, 0) - listed - added);
  return grid.map((row) => Array.from(row, (cell) => cell ?? ""));
}

const wholeSpan = (span = 1): number => (span >= 1 ? Math.floor(span) : 1);

function lengthOf(text: Inline): number {
  if (typeof text === "string") return text.length;
  let length = 0;
  for (const span of text) {
    if (typeof span === "string") length += span.length;
    else if (span.type === "footnote") length += span.label.length;
    else length += lengthOf(span.text) + (span.type === "link" ? span.url.length : 0);
  }
  return length;
}
