import {
  type Band,
  boundsOf,
  byLeft,
  countOf,
  coverage,
  expand,
  itemsOf,
  middleX,
  slotOf,
  toBands,
} from "../geometry.js";
import type { Line } from "../lines.js";
import { NUMERIC, STARTS_SMALL } from "../marks.js";
import { isFigure, isNil } from "./figures.js";

/** A gap this many ems wider than that between wrapped lines starts a row. */
const MIN_ROW_PADDING = 0.3;
/** Wrapped lines are no further apart than this many ems. */
const MAX_UNPADDED_GAP = 0.75;
/** Baselines within this many ems are one. */
const MAX_BASELINE_SHIFT = 0.4;

/** The lines on each baseline, from the top and from the left. */
export function toBaselines(lines: readonly Line[]): Line[][] {
  const rows: Line[][] = [];
  for (const line of lines.toSorted((a, b) => a.baseline - b.baseline)) {
    const first = rows.at(-1)?.[0];
    if (first && line.baseline - first.baseline < MAX_BASELINE_SHIFT * line.size) rows.at(-1)?.push(line);
    else rows.push([line]);
  }
  for (const row of rows) if (row.length > 1) row.sort(byLeft);
  return rows;
}

const isDatum = ({ text }: Line): boolean => NUMERIC.test(text) || isFigure(text) || isNil(text);

export const isSideBySide = ({ items }: Band<Line>): boolean => items.length > 1 && coverage(items).length > 1;

/** Like `toBands`, but a label that is centred beside two rows of figures does not tie them together. */
export function toRowBands(lines: Line[]): Band<Line>[] {
  return expand(toBands(lines), (band) => {
    const first = band.items[0] as Line;
    if (band.bottom - band.top < 1.7 * first.size) return [band];
    const rows = toBands(
      band.items.filter(
        (line) =>
          NUMERIC.test(line.text) &&
          countOf(band.items, (other) => Math.abs(other.baseline - line.baseline) < 1 && NUMERIC.test(other.text)) > 2,
      ),
    );
    if (rows.length < 2) return [band];
    const items = rows.map((): Line[] => []);
    for (const line of band.items) items.at(rows.findIndex((row) => line.top < row.bottom - line.size / 5))?.push(line);
    return rows.map(({ top, bottom }, at) => {
      const { left, right } = boundsOf(items[at] as Line[]);
      return { left, top, right, bottom, items: items[at] as Line[] };
    });
  });
}

/**
 * Groups bands of text that no rule parts into rows, given the columns' edges.
 * `isRuled` says that the table has a rule between most of its rows, so that only figures can start another.
 */
export function groupRows(bands: Band<Line>[], edges: number[], isRuled: boolean): Band<Line>[][] {
  if (bands.length === 1) return [bands];
  const columnOf = (line: Line): number => slotOf(edges, middleX(line));
  const gaps = bands.slice(1).map((band, at) => band.top - (bands[at] as Band<Line>).bottom);
  const tightest = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  const size = bands[0]?.items[0]?.size ?? 0;
  const isPadded = (gap: number): boolean => gap > Math.min(tightest + MIN_ROW_PADDING * size, MAX_UNPADDED_GAP * size);
  const hasPaddedRows = countOf(gaps, isPadded) > 1;
  const byCell = isDrawnCellByCell(bands, columnOf);

  const rows: Band<Line>[][] = [];
  /** The last line of each column in the current row. */
  let above = new Map<number, Line>();
  let latest = -1;
  const continuesRow = ({ items }: Band<Line>, gap: number): boolean => {
    const pairs = items.map((line) => ({ line, over: above.get(columnOf(line)) }));
    const figures = countOf(pairs, ({ line, over }) => !!over && isDatum(line) && isDatum(over));
    const hasLabel = columnOf(items[0] as Line) === 0;
    if (figures > 2) return false;
    if (byCell && pairs.some(({ line, over }) => over && line.order === over.order + 1 && line.order < latest)) {
      return figures === 0 || !hasLabel || items.length < above.size;
    }
    if (isRuled) return figures === 0 || !hasLabel || items.length < 2;
    if (figures > 0 || isPadded(gap)) return false;
    if (pairs.every(({ over }) => !over)) return !hasLabel && above.size > 1;
    const runsOn = ({ line, over }: (typeof pairs)[number]): boolean =>
      line.text.startsWith("(") ||
      /\S[-,/&]$| [-&]$/.test(over?.text ?? "") ||
      (STARTS_SMALL.test(line.text) && (over?.runs.length ?? 0) > 1);
    if (items.length < above.size) return hasPaddedRows || !hasLabel || pairs.every(runsOn);
    return hasPaddedRows ? pairs.some(runsOn) : !byCell && pairs.every(runsOn);
  };
  bands.forEach((band, at) => {
    if (at > 0 && continuesRow(band, gaps[at - 1] as number)) rows.at(-1)?.push(band);
    else {
      rows.push([band]);
      above = new Map();
      latest = -1;
    }
    for (const line of band.items) {
      above.set(columnOf(line), line);
      latest = Math.max(latest, line.order);
    }
  });
  return rows;
}

/** Then a line that is drawn right after the one above it is in the same cell. Not so if whole columns are drawn. */
function isDrawnCellByCell(bands: Band<Line>[], columnOf: (line: Line) => number): boolean {
  const drawn = itemsOf(bands).sort((a, b) => a.order - b.order);
  const moves = countOf(drawn, (line, at) => at > 0 && columnOf(line) !== columnOf(drawn[at - 1] as Line));
  return moves >= new Set(drawn.map(columnOf)).size || bands.length <= 3;
}
