import {
  type Band,
  boundsOf,
  countOf,
  coverage,
  heightOf,
  type Interval,
  itemsOf,
  median,
  shareOf,
  toBands,
  widthOf,
} from "./geometry.js";
import type { Line } from "./lines.js";
import { LONE_LABEL, NUMERIC, PAGE_NUMBER, STARTS_SMALL } from "./marks.js";
import { isTable, type LayoutTable } from "./tables/table.js";

export type ColumnItem = Line | LayoutTable;

/** The narrowest gutter, in ems. */
const MIN_GUTTER = 0.7;
/** A level gap of this many ems may end one set of columns and start another. */
const MIN_SECTION_GAP = 0.9;
/** Running text has lines at least this many ems long. */
const MIN_PROSE_WIDTH = 9;
/** Bounds on the work for a page of scattered labels, such as a map. */
const MAX_DEPTH = 24;
const MAX_TRIES = 8;

/** An upright strip of white space through the bands from `start` up to `end`. */
interface Gutter {
  left: number;
  right: number;
  start: number;
  end: number;
}

/** Cuts items into regions of one column each, in reading order. */
export function splitColumns(items: ColumnItem[], em: number, depth = 0): ColumnItem[][] {
  if (items.length < 2 || depth > MAX_DEPTH) return items.length > 0 ? [items] : [];
  const bands = toBands(items);
  const gutters = findGutters(bands, MIN_GUTTER * em);
  // A chart has many taller gutters than the few lines in two columns under it.
  const betweenProse = gutters.slice(MAX_TRIES).filter((gutter) => partsProse(gutter, bands, em));
  for (const gutter of [...gutters.slice(0, MAX_TRIES), ...betweenProse.slice(0, MAX_TRIES)]) {
    const parts = cutAt(bands, trim(gutter, bands), em);
    if (parts) return parts.flatMap((part) => splitColumns(part, em, depth + 1));
  }
  return [items];
}

/** The tallest first. */
function findGutters(bands: Band<ColumnItem>[], minWidth: number): Gutter[] {
  const gutters: Gutter[] = [];
  let open: Gutter[] = [];
  const spansOf = bands.map((band) => coverage(band.items));
  const narrow = (gutter: Gutter, at: number): boolean => {
    const spans = spansOf[at] ?? [];
    // Of two ways round a line, the right one keeps the edge at which the next column starts.
    for (let index = spans.length; index >= 0; index--) {
      const left = index > 0 ? Math.max(gutter.left, (spans[index - 1] as Interval).right) : gutter.left;
      const right = index < spans.length ? Math.min(gutter.right, (spans[index] as Interval).left) : gutter.right;
      if (!(right - left >= minWidth)) continue;
      gutter.left = left;
      gutter.right = right;
      return true;
    }
    return false;
  };
  spansOf.forEach((spans, at) => {
    open = open.filter((gutter) => narrow(gutter, at));
    for (const gutter of open) gutter.end = at + 1;
    for (let index = 1; index < spans.length; index++) {
      const left = spans[index - 1]?.right as number;
      const right = spans[index]?.left as number;
      if (right - left < minWidth || open.some((gutter) => gutter.left >= left && gutter.right <= right)) continue;
      const gutter = { left, right, start: at, end: at + 1 };
      open.push(gutter);
      gutters.push(gutter);
    }
  });
  for (const gutter of gutters) while (gutter.start > 0 && narrow(gutter, gutter.start - 1)) gutter.start--;
  const heightOfGutter = ({ start, end }: Gutter): number => (bands[end - 1]?.bottom ?? 0) - (bands[start]?.top ?? 0);
  return gutters.sort((a, b) => heightOfGutter(b) - heightOfGutter(a) || a.left - b.left);
}

function partsProse({ left, start, end }: Gutter, bands: Band<ColumnItem>[], em: number): boolean {
  const isWide = (item: ColumnItem | undefined): boolean => item !== undefined && widthOf(item) > MIN_PROSE_WIDTH * em;
  const hasProseBeside = ({ items }: Band<ColumnItem>): boolean => {
    const after = items.findIndex((item) => item.left > left);
    return isWide(items[after - 1]) && isWide(items[after]);
  };
  return countOf(bands.slice(start, end), hasProseBeside) > 1;
}

const gapAbove = (bands: Band<ColumnItem>[], at: number): number =>
  (bands[at]?.top ?? 0) - (bands[at - 1]?.bottom ?? 0);

/** A short line above or below the columns belongs with the wide text that it is nearer to. */
function trim(gutter: Gutter, bands: Band<ColumnItem>[]): Gutter {
  const hasRight = (at: number): boolean => (bands[at] as Band<ColumnItem>).right > gutter.right;
  let { start, end } = gutter;
  if (start > 0) {
    for (let at = start + 1; at < end && !hasRight(at - 1) && at <= gutter.start + 3; at++) {
      if (gapAbove(bands, at) > gapAbove(bands, start) + 1) start = at;
    }
  }
  if (end < bands.length) {
    for (let at = end - 1; at > start && !hasRight(at) && at >= gutter.end - 3; at--) {
      if (gapAbove(bands, at) > gapAbove(bands, end) + 1) end = at;
    }
  }
  return { left: gutter.left, right: gutter.right, start, end };
}

function cutAt(bands: Band<ColumnItem>[], gutter: Gutter, em: number): ColumnItem[][] | undefined {
  const inner = bands.slice(gutter.start, gutter.end);
  const items = itemsOf(inner);
  const isLeft = (item: ColumnItem): boolean => item.left < gutter.left;
  const left = items.filter(isLeft);
  const right = items.filter((item) => !isLeft(item));
  if (left.length === 0 || right.length === 0) return undefined;
  const drawn = items.toSorted((a, b) => a.order - b.order);
  const crossings = countOf(drawn, (item, at) => at > 0 && isLeft(item) !== isLeft(drawn[at - 1] as ColumnItem));
  const shared = countOf(inner, (band) => band.left < gutter.left && band.right > gutter.right);
  const hops = countOf(inner, (band) =>
    band.items.some(
      (item, at) =>
        !isLeft(item) &&
        at > 0 &&
        isLeft(band.items[at - 1] as ColumnItem) &&
        band.items[at - 1]?.order === item.order - 1,
    ),
  );
  // Rows are drawn from side to side, and columns one after the other.
  const isDrawnAcross =
    crossings > 2
      ? crossings > Math.min(left.length, right.length, shared * 2) / 2
      : crossings === 2 && hops > 0 && hops === shared;
  if (!areColumns(left, right, isDrawnAcross, em)) return undefined;
  const section = isDrawnAcross ? undefined : findSectionBreak(inner, isLeft, em);
  if (section !== undefined)
    return [itemsOf(bands.slice(0, gutter.start + section)), itemsOf(bands.slice(gutter.start + section))];
  return [itemsOf(bands.slice(0, gutter.start)), left, right, itemsOf(bands.slice(gutter.end))];
}

/** Columns, and not the cells of rows or labels beside their text. */
function areColumns(left: ColumnItem[], right: ColumnItem[], isDrawnAcross: boolean, em: number): boolean {
  const leftLines = withoutTables(left);
  const rightLines = withoutTables(right);
  if (isProse(leftLines, em) && isProse(rightLines, em)) {
    return !isDrawnAcross || (flowsOn(leftLines) && flowsOn(rightLines));
  }
  if (leftLines.length < left.length || rightLines.length < right.length) return true;
  if (isDrawnAcross) return false;
  // The figures of a chart are read across.
  if (shareOf(leftLines, isNumericLine) > 0.7 && shareOf(rightLines, isNumericLine) > 0.5) return false;
  if (leftLines.every((line) => LONE_LABEL.test(line.text) || PAGE_NUMBER.test(line.text)))
    return !areLevel(leftLines, rightLines);
  if (rightLines.every((line) => PAGE_NUMBER.test(line.text.replace(/[()]/g, ""))))
    return !areLevel(rightLines, leftLines);
  const [fewer, more] = left.length < right.length ? [leftLines, rightLines] : [rightLines, leftLines];
  if (areLevel([...fewer, ...more], fewer.slice(0, 1))) return false;
  // A table can be drawn column by column.
  const isTabular = fewer.length > 2 && toBands(fewer).length > toBands(more).length * 0.7 && areLevel(fewer, more);
  return !isTabular || !rightLines.some((line) => /^\d[\d.,%]*$/.test(line.text));
}

const isNumericLine = (line: Line): boolean => NUMERIC.test(line.text);

const withoutTables = (items: ColumnItem[]): Line[] => items.filter((item): item is Line => !isTable(item));

function areLevel(some: Line[], others: Line[]): boolean {
  const baselines = new Set(others.map((line) => Math.round(line.baseline / 3)));
  const hasPartner = ({ baseline }: Line): boolean =>
    [-1.5, 0, 1.5].some((shift) => baselines.has(Math.round((baseline + shift) / 3)));
  return shareOf(some, hasPartner) > 0.85;
}

function isProse(lines: Line[], em: number): boolean {
  return lines.length >= 3 && shareOf(lines, (line) => widthOf(line) > MIN_PROSE_WIDTH * em) > 0.5;
}

/** Whether sentences run from line to line, as they do not from row to row. */
function flowsOn(lines: Line[]): boolean {
  const bands = toBands(lines);
  const isDense = heightOf(boundsOf(lines)) < bands.length * 1.9 * median(bands.map(heightOf));
  const usual = median(lines.map(widthOf));
  const isEven = shareOf(lines, (line) => Math.abs(widthOf(line) - usual) < usual * 0.15) > 0.6;
  return isDense && (isEven || shareOf(lines, (line) => STARTS_SMALL.test(line.text)) > 0.7);
}

/** A gap across both columns, where the file finishes all that is above before it draws what is below. */
function findSectionBreak(
  bands: Band<ColumnItem>[],
  isLeft: (item: ColumnItem) => boolean,
  em: number,
): number | undefined {
  const earliest = new Array<number>(bands.length + 1).fill(Infinity);
  for (let at = bands.length - 1; at >= 0; at--) {
    earliest[at] = (bands[at] as Band<ColumnItem>).items.reduce(
      (least, item) => Math.min(least, item.order),
      earliest[at + 1] as number,
    );
  }
  let latest = -1;
  let hasRight = false;
  for (let at = 1; at < bands.length; at++) {
    for (const item of (bands[at - 1] as Band<ColumnItem>).items) {
      latest = Math.max(latest, item.order);
      hasRight ||= !isLeft(item);
    }
    if (!hasRight || latest > (earliest[at] as number) || gapAbove(bands, at) < MIN_SECTION_GAP * em) continue;
    if (itemsOf(bands.slice(at)).some(isLeft)) return at;
  }
  return undefined;
}
