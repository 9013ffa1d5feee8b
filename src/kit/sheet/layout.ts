import type { SheetHints } from "../table/finder.js";
import { type CellRange, MAX_COLUMNS } from "./merges.js";

/** What a workbook says about a sheet beside its cells. */
export interface SheetLayout extends SheetHints {
  /** Stretches of columns, from 0. Both ends belong to a stretch. */
  hiddenColumns: [first: number, last: number][];
}

export const emptyLayout = (): SheetLayout => ({ tables: [], frozenRows: 0, hiddenColumns: [] });

/** From a reference such as "A1:D9" or "$B$2". */
export function rangeOf(reference = ""): CellRange | undefined {
  const [, left, top, right = left, bottom = top] =
    /^\$?([A-Z]+)\$?(\d+)(?::\$?([A-Z]+)\$?(\d+))?$/i.exec(reference) ?? [];
  if (!left || !right) return undefined;
  return {
    top: Number(top),
    bottom: Number(bottom),
    left: columnOf(left),
    right: Math.min(columnOf(right), MAX_COLUMNS - 1),
  };
}

/** The column of a reference such as "B7", from 0. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length && column <= MAX_COLUMNS; at++) {
    const letter = (reference.charCodeAt(at) | 0x20) - 0x60;
    if (letter < 1 || letter > 26) break;
    column = column * 26 + letter;
  }
  return column - 1;
}
