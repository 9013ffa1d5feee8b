import type { Box } from "../matrix.js";
import { heightOf, itemsOf, overlapX, shareOf, toBands } from "./geometry.js";
import type { Line } from "./lines.js";
import { PAGE_NUMBER, STARTS_SMALL } from "./marks.js";

/** Headers and footers lie within this share of the page's height from its edge. */
const MARGIN_SHARE = 0.19;
const MAX_MARGIN_BANDS = 3;
/** They stand at least this many ems clear of the body. */
const MIN_CLEARANCE = 0.8;
/** A header is further than this many ems from a table under it. */
const MAX_ROW_GAP = 2;

export interface Margins {
  header: Line[];
  footer: Line[];
  /** The first and the last line of the page, wherever they are, if each has its height to itself. */
  outermost: Line[];
}

/** The few lines at the top and the bottom of a page that stand clear of the rest. */
export function findMargins(lines: Line[], tables: Box[], frame: Box): Margins {
  const bands = toBands(lines);
  const reach = MARGIN_SHARE * heightOf(frame);
  const take = (ordered: typeof bands, isInMargin: (band: (typeof bands)[number]) => boolean): Line[] => {
    let count = 0;
    for (let at = 0; at < MAX_MARGIN_BANDS; at++) {
      const band = ordered[at];
      const inner = ordered[at + 1];
      if (!band || !isInMargin(band)) break;
      const gap = inner ? Math.max(inner.top - band.bottom, band.top - inner.bottom) : Infinity;
      const { size } = band.items[0] as Line;
      if (inner && gap < MAX_ROW_GAP * size && isRowWith(band.items, inner.items)) break;
      if (gap >= MIN_CLEARANCE * size) count = at + 1;
    }
    return itemsOf(ordered.slice(0, count));
  };
  const [first, last] = [bands[0], bands.at(-1)];
  return {
    outermost: [
      ...(first?.items.length === 1 && tables.every(({ top }) => top > first.top) ? first.items : []),
      ...(last?.items.length === 1 && tables.every(({ bottom }) => bottom < last.bottom) ? last.items : []),
    ],
    header: take(bands, (band) => band.bottom < frame.top + reach && tables.every(({ bottom }) => bottom > band.top)),
    footer: take(
      bands.toReversed(),
      (band) => band.top > frame.bottom - reach && tables.every(({ top }) => top < band.bottom),
    ),
  };
}

/** Whether the lines are a row of a table that runs over the page break. */
function isRowWith(lines: Line[], next: Line[]): boolean {
  if (lines.length < 2 || Math.abs(lines.length - next.length) > 1 || next.length < 2) return false;
  const isCell = (line: Line): boolean => line.runs.length < 6;
  return (
    shareOf(next, isCell) >= 0.5 && shareOf(lines, (line) => next.some((other) => overlapX(line, other) > 0)) > 0.7
  );
}

/** The outermost band of a margin, if the file draws it apart from the columns that it stands over or under. */
export function detachedBand(margin: Line[], edge: "top" | "bottom"): Line[] {
  const bands = toBands(margin);
  const band = bands.at(edge === "top" ? 0 : -1)?.items ?? [];
  const below = edge === "top" ? bands[1]?.items[0] : undefined;
  // A short paragraph at the top stands clear as a whole.
  if (below && STARTS_SMALL.test(below.text) && below.top - (bands[0]?.bottom ?? 0) < MIN_CLEARANCE * below.size)
    return [];
  // In double-spaced text every line stands clear.
  if (
    band.some(
      ({ text, runs }) => runs.length > 12 || (STARTS_SMALL.test(text) && text.length > 7) || /\p{L}[.,]$/u.test(text),
    )
  )
    return [];
  const orders = band.map((line) => line.order);
  const isTogether = Math.max(...orders) - Math.min(...orders) < band.length + MAX_MARGIN_BANDS;
  return isTogether || band.some((line) => PAGE_NUMBER.test(line.text)) ? band : [];
}
