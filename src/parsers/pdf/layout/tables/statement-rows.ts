import { type Band, boundsOf, expand, overlapX, overlapY } from "../geometry.js";
import type { Line } from "../lines.js";
import { STARTS_SMALL } from "../marks.js";
import { isNil, isValue, toFigureCells } from "./figures.js";
import { toBaselines } from "./rows.js";

/** The text on one baseline. Its items are cells. */
export interface BaselineRow extends Band<Line> {
  /** As they were found on the page. */
  lines: Line[];
  /** Its figures and nil signs, if it has a value. */
  figures: Line[];
  size: number;
}

/** A wrapped line is no further than this many ems from the one before. */
export const MAX_WRAP_GAP = 0.6;
/** Lines that share this many ems of their height are in one row. */
export const MIN_CENTRED_OVERLAP = 0.2;

export const hasFigures = (row: BaselineRow): boolean => row.figures.length > 0;

export function toBaselineRows(lines: Line[]): BaselineRow[] {
  return expand(toBaselines(lines), (group) => {
    const items = toFigureCells(group);
    const first = items[0];
    if (!first) return [];
    // What comes before the label, such as a date or an item's number, is no value.
    const label = items.findIndex(({ text }) => !isValue(text) && !isNil(text));
    const after = items.slice(label + 1);
    const isValued = after.some(({ text }) => isValue(text) || (isNil(text) && after.length > 1));
    const figures = isValued ? after.filter(({ text }) => isValue(text) || isNil(text)) : [];
    const { left, top, right, bottom } = boundsOf(items);
    return [{ left, top, right, bottom, items, lines: group, figures, size: (figures[0] ?? first).size }];
  });
}

/** Whether a line under a row of figures is the rest of one of its cells. */
export function endsLabel(line: Line, above: BaselineRow): boolean {
  // Figures that are centred beside a label of two lines overlap both.
  if (overlapY(above, line) > MIN_CENTRED_OVERLAP * line.size) return true;
  const over = above.items.find((other) => overlapX(other, line) > 0);
  if (!over || over.size < line.size) return false;
  const isDrawnInRow = line.order > over.order && above.items.some((other) => other.order > line.order);
  return isDrawnInRow || over !== above.items[0] || STARTS_SMALL.test(line.text);
}
