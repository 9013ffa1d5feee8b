import type { Graphics } from "../../page.js";
import { type Band, countOf, itemsOf, middleY, overlapX, shareOf, toBands, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import { CAPTION } from "../marks.js";
import { alignedTable } from "./aligned.js";
import { isPlausible } from "./plausible.js";
import { isSideBySide } from "./rows.js";
import type { Ruling } from "./rules.js";
import type { FoundTable } from "./table.js";

/** Shorter rules, in points, are underlines and fraction bars. */
const MIN_BAR_LENGTH = 70;
/** The bars of one table end within this many points of each other. */
const MAX_END_SHIFT = 6;
const MAX_BARS = 400;
/** A table's text is no further than this many ems from its bars. */
const MAX_PADDING = 3;
/** So many long lines between two bars are a page's columns, between its header and footer. */
const MAX_PROSE_LINES = 24;

/** Tables that have level rules only: above, below, and perhaps between the rows. */
export function findBarredTables(lines: Line[], level: Ruling[], graphics: Graphics): FoundTable[] {
  const bars = level.filter((rule) => rule.to - rule.from >= MIN_BAR_LENGTH);
  if (bars.length < 2 || bars.length > MAX_BARS) return [];
  const found: FoundTable[] = [];
  let free = lines;
  for (const stack of stackBars(bars)) {
    const span = { left: (stack[0] as Ruling).from, right: (stack[0] as Ruling).to };
    const column = free.filter((line) => overlapX(line, span) > 0);
    for (const { bands, slabs } of tabularStretches(toBands(column), stack)) {
      const inside = itemsOf(bands);
      const table = alignedTable(inside, level);
      if (!table || !isPlausible(table, graphics, slabs > 1)) continue;
      found.push({ table, lines: inside });
      const taken = new Set(inside);
      free = free.filter((line) => !taken.has(line));
    }
  }
  return found;
}

/** Bars with the same ends, from the top; the longest first. */
function stackBars(bars: Ruling[]): Ruling[][] {
  const stacks: Ruling[][] = [];
  for (const bar of bars) {
    const stack = stacks.find(
      ([first = bar]) => Math.abs(first.from - bar.from) < MAX_END_SHIFT && Math.abs(first.to - bar.to) < MAX_END_SHIFT,
    );
    if (stack) stack.push(bar);
    else stacks.push([bar]);
  }
  const lengthOf = ([bar]: Ruling[]): number => (bar ? bar.to - bar.from : 0);
  return stacks.filter((stack) => stack.length > 1).sort((a, b) => lengthOf(b) - lengthOf(a));
}

interface Stretch {
  bands: Band<Line>[];
  slabs: number;
}

/** Runs of neighbouring slabs, each the text between two bars, that look like rows. */
function tabularStretches(bands: Band<Line>[], stack: Ruling[]): Stretch[] {
  const runs: Band<Line>[][][] = [[]];
  stack.slice(1).forEach((below, at) => {
    const above = stack[at] as Ruling;
    const slab = bands.filter((band) => middleY(band) > above.at && middleY(band) < below.at);
    if (slab.length === 0) return;
    if (isTabular(slab, above, below)) runs.at(-1)?.push(slab);
    else runs.push([]);
  });
  const used = new Set(runs.flat(2));
  return runs.flatMap((run) => {
    const hasColumns = (slab: Band<Line>[]): boolean => slab.some(isSideBySide);
    if (!run.some(hasColumns)) return [];
    const slabs = run.slice(run.findIndex(hasColumns), run.findLastIndex(hasColumns) + 1);
    const inner = slabs.flat();
    const isFree = (band: Band<Line>): boolean => !used.has(band) && fits(band, stack[0] as Ruling);
    const before = outerRows(bands, bands.indexOf(inner[0] as Band<Line>), -1, isFree).reverse();
    const after = outerRows(bands, bands.indexOf(inner.at(-1) as Band<Line>), 1, isFree);
    for (const band of [...before, ...after]) used.add(band);
    return [{ bands: [...before, ...inner, ...after], slabs: slabs.length }];
  });
}

const fits = (band: Band<Line>, bar: Ruling): boolean =>
  band.left > bar.from - 2 * MAX_END_SHIFT && band.right < bar.to + 2 * MAX_END_SHIFT;

function isTabular(slab: Band<Line>[], above: Ruling, below: Ruling): boolean {
  const first = slab[0] as Band<Line>;
  const last = slab.at(-1) as Band<Line>;
  const lines = itemsOf(slab);
  const { size, text } = lines[0] as Line;
  if (!slab.every((band) => fits(band, above)) || lines.some((line) => CAPTION.test(line.text) && line.runs.length > 3))
    return false;
  if (first.top - above.at > MAX_PADDING * size) return false;
  const length = above.to - above.from;
  if (!slab.some(isSideBySide)) return slab.length <= 2 && widthOf(first) < length * 0.7 && !CAPTION.test(text);
  if (below.at - last.bottom > 2 * MAX_PADDING * size) return false;
  if (shareOf(slab, (band) => band.items.some((line) => widthOf(line) > length * 0.85)) > 0.15) return false;
  return countOf(lines, (line) => line.runs.length > 5) <= Math.max(MAX_PROSE_LINES, lines.length * 0.6);
}

/** A header above the first bar, or rows below the last. */
function outerRows(
  bands: Band<Line>[],
  from: number,
  step: 1 | -1,
  isFree: (band: Band<Line>) => boolean,
): Band<Line>[] {
  const rows: Band<Line>[] = [];
  for (let at = from; ; at += step) {
    const inner = bands[at] as Band<Line>;
    const outer = bands[at + step];
    if (!outer || !isFree(outer) || !isSideBySide(outer)) return rows;
    const gap = Math.max(outer.top - inner.bottom, inner.top - outer.bottom);
    const { size, text } = outer.items[0] as Line;
    const straddles = outer.items.some((line) => countOf(inner.items, (cell) => overlapX(cell, line) > size) > 2);
    if (gap > 2 * size || straddles || CAPTION.test(text) || outer.items.some((line) => line.runs.length > 8))
      return rows;
    rows.push(outer);
  }
}
