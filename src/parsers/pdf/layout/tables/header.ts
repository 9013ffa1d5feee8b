import { boundsOf, countOf, middleX } from "../geometry.js";
import type { Line } from "../lines.js";
import { type Column, edgesOf, spanOf } from "./columns.js";
import { isYear } from "./figures.js";
import { covers, type Ruling, ruleUnder } from "./rules.js";
import { MAX_WRAP_GAP } from "./statement-rows.js";
import type { LayoutCell } from "./table.js";

/** The lines of one heading, over the columns from `first` to `last`. */
interface ColumnHeading {
  lines: Line[];
  first: number;
  last: number;
  /** Whether a rule under it ends it. */
  isClosed: boolean;
  /** Whether that rule shows its columns. */
  isMeasured: boolean;
}

/** A centred heading is within this many ems of the middle of its figures, which are set to the right. */
const MAX_OFF_CENTRE = 2;
/** Each further column makes up for this many ems of that. */
const WIDTH_BONUS = 0.3;

/** Reads the lines over a table's columns, given by baseline from the top, as headings and headings of groups. */
export function readHeader(rows: Line[][], columns: Column[], level: Ruling[]): LayoutCell[] {
  const headings = stackLines(rows, columns, level);
  const isOver = (a: ColumnHeading, b: ColumnHeading): boolean =>
    a.first <= b.last && b.first <= a.last && (a.lines[0] as Line).baseline < (b.lines[0] as Line).baseline;
  const groups = headings.filter((heading) => heading.first > 0 && headings.some((other) => isOver(heading, other)));
  for (const heading of groups) widen(heading, groups, headings, columns);
  const cells: LayoutCell[] = [];
  const depths = new Map<ColumnHeading, number>();
  for (const heading of headings) {
    const row = [...depths].reduce((most, [other, at]) => (isOver(other, heading) ? Math.max(most, at + 1) : most), 0);
    depths.set(heading, row);
    cells.push({
      row,
      column: heading.first,
      rowSpan: 1,
      columnSpan: heading.last - heading.first + 1,
      lines: heading.lines,
    });
  }
  const height = Math.max(...depths.values()) + 1;
  headings.forEach((heading, at) => {
    const cell = cells[at] as LayoutCell;
    const under = headings.filter((other) => isOver(heading, other)).map((other) => depths.get(other) as number);
    cell.rowSpan = Math.min(height, ...under) - cell.row;
  });
  return cells;
}

/** From the top. A line goes on from the one above it if that is close, and has no other line under it. */
function stackLines(rows: Line[][], columns: Column[], level: Ruling[]): ColumnHeading[] {
  const headings: ColumnHeading[] = [];
  let upper: ColumnHeading[] = [];
  for (const row of rows) {
    const placed = placeRow(row, columns, level);
    if (startsLevel(placed, upper)) for (const heading of headings) heading.isClosed = true;
    if (placed.some(({ first }) => first > 0)) upper = placed;
    for (const next of placed) {
      const shares = (a: ColumnHeading) => (b: ColumnHeading) => a.first <= b.last && b.first <= a.last;
      const above = headings.findLast(shares(next));
      const [line, over] = [next.lines[0] as Line, above?.lines.at(-1) as Line];
      const isOnly = above && countOf(placed, shares(above)) === 1;
      const isWrapped = above && (line.top - over.bottom < MAX_WRAP_GAP * line.size || above.first === above.last);
      const isOverOne =
        countOf(headings, (other) => shares(next)(other) && other.lines.at(-1)?.baseline === over?.baseline) === 1;
      if (above && isOnly && isOverOne && ((isWrapped && !above.isClosed) || above.last === 0)) {
        above.lines.push(...next.lines);
        Object.assign(above, { first: Math.min(above.first, next.first), last: Math.max(above.last, next.last) });
        Object.assign(above, { isClosed: next.isClosed, isMeasured: next.isMeasured });
      } else headings.push(next);
    }
  }
  return headings;
}

/** "2023, 2022, 2023, 2022" under fewer headings cannot be their second lines, however close. */
function startsLevel(row: ColumnHeading[], upper: ColumnHeading[]): boolean {
  const textsOf = (headings: ColumnHeading[]): string[] =>
    headings.filter(({ first }) => first > 0).map(({ lines }) => (lines[0] as Line).text);
  const texts = textsOf(row);
  const repeats = texts.every((text) => texts.indexOf(text) !== texts.lastIndexOf(text));
  return (repeats ? texts.length : countOf(texts, isYear)) >= 2 * Math.max(1, textsOf(upper).length);
}

function placeRow(row: Line[], columns: Column[], level: Ruling[]): ColumnHeading[] {
  const edges = edgesOf(columns);
  const placed: ColumnHeading[] = [];
  for (const line of row) {
    const rule = ruleUnder(line, level);
    const isUnder = (column: Column): boolean => !!rule && covers(rule, (column.left + column.right) / 2);
    const isOwn = rule && countOf(row, (other) => covers(rule, middleX(other))) === 1 && !isUnder(columns[0] as Column);
    const isMeasured = !!isOwn && columns.some(isUnder);
    const { column, columnSpan } = spanOf(line, columns, edges);
    const heading = { lines: [line], first: column, last: column + columnSpan - 1, isClosed: !!rule, isMeasured };
    if (isMeasured) Object.assign(heading, { first: columns.findIndex(isUnder), last: columns.findLastIndex(isUnder) });
    const before = placed.at(-1);
    if (before && before.last >= heading.first) {
      // Wide headings over narrow columns reach into their neighbours'.
      if (heading.last > before.last) heading.first = before.last + 1;
      else if (before.first < heading.first) before.last = heading.first - 1;
      else {
        before.lines.push(line);
        continue;
      }
    }
    placed.push(heading);
  }
  return placed;
}

/** Without a rule under it, the heading of a group covers an equal share of the columns, or those around its middle. */
function widen(heading: ColumnHeading, groups: ColumnHeading[], headings: ColumnHeading[], columns: Column[]): void {
  if (heading.isMeasured) return;
  const box = boundsOf(heading.lines);
  const isLevel = (other: ColumnHeading): boolean =>
    other.lines.some((line) => line.top < box.bottom && line.bottom > box.top);
  const peers = groups.filter(isLevel).sort((a, b) => a.first - b.first);
  const others = headings.filter((other) => other !== heading && isLevel(other));
  const isFree = (at: number): boolean =>
    at > 0 && at < columns.length && others.every((other) => at < other.first || at > other.last);
  const free = columns.flatMap((_, at) =>
    isFree(at) || peers.some((peer) => peer.first <= at && at <= peer.last) ? [at] : [],
  );
  const share = free.length / peers.length;
  const partOf = (peer: ColumnHeading): number[] =>
    free.slice(peers.indexOf(peer) * share, (peers.indexOf(peer) + 1) * share);
  const isEven =
    Number.isInteger(share) &&
    (peers.length > 1 || share === 2) &&
    peers.every((peer) => partOf(peer).includes(peer.first) && partOf(peer).includes(peer.last));
  if (isEven) {
    Object.assign(heading, { first: partOf(heading)[0], last: partOf(heading).at(-1) });
    return;
  }
  const offCentre = (first: number, last: number): number =>
    Math.abs(((columns[first] as Column).left + (columns[last] as Column).right) / 2 - middleX(box));
  let least = MAX_OFF_CENTRE * (heading.lines[0] as Line).size;
  let { first, last } = heading;
  for (let from = heading.first; from === heading.first || isFree(from); from--) {
    for (let to = heading.last; to === heading.last || isFree(to); to++) {
      // Of spans that are about as well centred, the widest.
      const off = offCentre(from, to) - (to - from) * WIDTH_BONUS * (heading.lines[0] as Line).size;
      if (to > from && off < least) [first, last, least] = [from, to, off];
    }
  }
  Object.assign(heading, { first, last });
}
