import { countOf, toBands, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import { isValue } from "./figures.js";
import { WORD } from "./table.js";

/** Running text has lines of at least so many ems and words. */
const MIN_PROSE_WIDTH = 12;
const MIN_PROSE_WORDS = 5;
/** Cells of one row are drawn within so many lines of each other, even if one of them wraps. */
const MAX_ROW_DRAWS = 6;
/** A column of the page has at least so many lines that start within so many ems of its edge. */
const MIN_COLUMN_LINES = 3;
const MAX_INDENT = 2;
/** The pen moves up or down by more than this many ems on its way to another column of the page. */
const MIN_COLUMN_JUMP = 5;
/** A bound on the work for a page of scattered labels. */
const MAX_STARTS = 200;

const isProse = (line: Line): boolean =>
  line.runs.length >= MIN_PROSE_WORDS && widthOf(line) > MIN_PROSE_WIDTH * line.size;

/** Parts the lines of a page's columns, so that a table in one does not take in what stands beside it. */
export function toSides(lines: Line[]): Line[][] {
  const edge = secondColumnEdge(lines);
  if (edge === undefined) return [lines];
  const [left, right]: [Line[], Line[]] = [[], []];
  let side = right;
  lines.forEach((line, at) => {
    if (line.left < edge) side = left;
    else if (Math.abs(line.top - (lines[at - 1] ?? line).top) > MIN_COLUMN_JUMP * line.size) side = right;
    side.push(line);
  });
  return left.length === 0 || right.length === 0 ? [lines] : [...toSides(left), ...toSides(right)];
}

/** Where words start beside prose or figures that were drawn at another time. */
function secondColumnEdge(lines: Line[]): number | undefined {
  const starts: Line[] = [];
  for (const { items } of toBands(lines)) {
    for (let at = 1; at < items.length; at++) {
      const [before, line] = [items[at - 1] as Line, items[at] as Line];
      if (line.left < before.right || Math.abs(line.order - before.order) <= MAX_ROW_DRAWS) continue;
      const isBeside = isProse(line) || ((isProse(before) || isValue(before.text)) && WORD.test(line.text));
      if (isBeside && starts.length < MAX_STARTS) starts.push(line);
    }
  }
  const isEdge = ({ left, size }: Line): boolean =>
    countOf(starts, (other) => other.left >= left && other.left < left + MAX_INDENT * size) >= MIN_COLUMN_LINES;
  const first = starts.sort((a, b) => a.left - b.left).find(isEdge);
  return first && first.left - MAX_INDENT * first.size;
}
