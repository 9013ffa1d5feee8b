import { type Limits, limitExceeded } from "../core/limits.js";
import type { Inline } from "./blocks.js";

export interface GridCell {
  text: Inline;
  /** How many columns it covers. Default: 1. */
  columnSpan?: number;
  /** How many rows it covers, up to the table's last. Default: 1. */
  rowSpan?: number;
}

/** A longer cell is prose and not a label, so it is written once. Copies would let a small file fill the memory. */
export const MAX_REPEATED_LENGTH = 200;
/** A copy counts as one cell for each so many characters, so that the limit bounds memory too. */
const CHARACTERS_PER_CELL = 32;

/** Counts added cells, each of `length` characters, and throws past `limits.maxTableCells`. */
export type CellMeter = (cells: number, length?: number) => void;

/** Give one meter to all the tables of a document, or many tables could each use up the limit. */
export function cellMeter(source: string, limits: Limits): CellMeter {
  let added = 0;
  return (cells, length = 0) => {
    added += cells * Math.max(1, Math.ceil(length / CHARACTERS_PER_CELL));
    if (added <= limits.maxTableCells) return;
    throw limitExceeded(source, "the count of cells that spans and repeats add", "maxTableCells", limits);
  };
}

/**
 * Lays cells out in rows, as HTML does: a row does not list the places that a span from above covers.
 * Markdown has no spans, so a merged cell is repeated in each place that it covers, which keeps every row
 * and column readable alone. A cell that has a row to itself, such as a title, is written once.
 */
export function layOutGrid(
  rows: readonly (readonly GridCell[])[],
  source: string,
  limits: Limits,
  charge = cellMeter(source, limits),
): Inline[][] {
  const grid: (Inline | undefined)[][] = rows.map(() => []);
  rows.forEach((cells, top) => {
    const row = grid[top] as (Inline | undefined)[];
    const standsAlone = cells.length === 1 && row.length === 0;
    let left = 0;
    for (const { text, columnSpan, rowSpan } of cells) {
      while (row[left] !== undefined) left++;
      const width = wholeSpan(columnSpan);
      const height = Math.min(wholeSpan(rowSpan), rows.length - top);
      const copy = width * height === 1 || standsAlone || lengthOf(text) > MAX_REPEATED_LENGTH ? "" : text;
      charge(width * height - 1, lengthOf(copy));
      for (let down = 0; down < height; down++) {
        const covered = grid[top + down] as (Inline | undefined)[];
        // The gap that a span leaves to its left in the rows below is cells too.
        charge(Math.max(0, left - covered.length));
        for (let across = 0; across < width; across++) covered[left + across] ??= copy;
      }
      row[left] = text;
      left += width;
    }
  });
  return grid.map((row) => Array.from(row, (cell) => cell ?? ""));
}

const wholeSpan = (span = 1): number => (span >= 1 ? Math.floor(Math.min(span, Number.MAX_SAFE_INTEGER)) : 1);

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
