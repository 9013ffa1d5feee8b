import type { Box } from "../page.js";
import { type Item, splitColumns } from "./columns.js";
import { areaOf, boundsOf, encloses, heightOf, itemsOf, median, toBands, widthOf } from "./geometry.js";
import type { Line } from "./lines.js";
import { findBarredTables } from "./tables/barred.js";
import { type Found, findGridTables } from "./tables/grid.js";
import { findRules, type Rule, visibleFills } from "./tables/rules.js";
import { isTable, type Table } from "./tables/table.js";
import { findUnruledTables } from "./tables/unruled.js";
import type { Sheet } from "./upright.js";

/** A table, or the lines of a stretch of one column. */
export type Region = Table | Line[];

/** A page whose ruled tables are found. */
export interface RuledSheet extends Sheet {
  tables: Table[];
  level: Rule[];
}

/** A level gap of this many ems parts blocks that may each have columns of their own. */
const MIN_BLOCK_GAP = 1;
/** Smaller shapes, in points, are icons and marks. */
const MIN_FIGURE_SIDE = 60;
/** A figure's frame is drawn before its details, so the first drawings are enough. */
const MAX_DRAWINGS = 200;

export function takeRuledTables(drawn: Sheet): RuledSheet {
  const sheet = { ...drawn, fills: visibleFills(drawn.fills, drawn.frame) };
  const rules = findRules(sheet);
  const grids = findGridTables([...sheet.lines, ...sheet.turned], rules, sheet);
  const barred = findBarredTables(without(sheet.lines, grids), rules.level, sheet);
  const found = [...grids, ...barred];
  const tables = found.map(({ table }) => table);
  return {
    ...sheet,
    lines: without(sheet.lines, found),
    turned: without(sheet.turned, grids),
    tables,
    level: rules.level,
  };
}

function without(lines: Line[], found: Found[]): Line[] {
  if (found.length === 0) return lines;
  const taken = new Set(found.flatMap((table) => table.lines));
  return lines.filter((line) => !taken.has(line));
}

/** The body of a page in reading order. */
export function findRegions(lines: Line[], sheet: RuledSheet): Region[] {
  const em = median(lines.map((line) => line.size)) || 10;
  return splitColumns([...lines, ...sheet.tables], em).flatMap((items) => {
    const loose = items.filter((item): item is Line => !isTable(item));
    const found = findUnruledTables(loose, sheet.level, sheet);
    const tables = [...items.filter(isTable), ...found.map(({ table }) => table)];
    return aroundTables([...without(loose, found), ...tables]).flatMap((region): Region[] =>
      Array.isArray(region) ? splitBlocks(region, em) : [region],
    );
  });
}

function aroundTables(items: Item[]): Region[] {
  const regions: Region[] = [];
  for (const item of items.some(isTable) ? itemsOf(toBands(items)) : items) {
    const last = regions.at(-1);
    if (isTable(item)) regions.push(item);
    else if (Array.isArray(last)) last.push(item);
    else regions.push([item]);
  }
  return regions;
}

/** What looked like rows and was no table may be blocks side by side, such as captions or side headings. */
function splitBlocks(lines: Line[], em: number): Line[][] {
  const bands = toBands(lines);
  if (bands.length === lines.length) return [lines];
  const regions: Line[][] = [];
  let plain: Line[] | undefined;
  for (let start = 0, end = 1; start < bands.length; start = end++) {
    while (end < bands.length && (bands[end]?.top ?? 0) - (bands[end - 1]?.bottom ?? 0) < MIN_BLOCK_GAP * em) end++;
    const block = itemsOf(bands.slice(start, end));
    const parts = block.length > end - start ? (splitColumns(block, em) as Line[][]) : [block];
    if (parts.length === 1 && plain) for (const line of block) plain.push(line);
    else {
      for (const part of parts) regions.push(part);
      plain = parts.length === 1 ? parts[0] : undefined;
    }
  }
  return regions;
}

/** Pictures and drawings that are neither a page's background nor a box around text. */
export function findFigures({ images, drawings, frame, lines }: Sheet): Box[] {
  return [...images, ...drawings.slice(0, MAX_DRAWINGS)].filter((box) => {
    if (Math.min(widthOf(box), heightOf(box)) < MIN_FIGURE_SIDE || areaOf(box) > areaOf(frame) / 2) return false;
    const prose = lines.filter((line) => line.runs.length > 5 && encloses(box, line, 0));
    return prose.length < 2 || areaOf(boundsOf(prose)) < areaOf(box) / 10;
  });
}
