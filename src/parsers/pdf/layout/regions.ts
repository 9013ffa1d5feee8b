import type { Box } from "../matrix.js";
import type { Tag } from "../page.js";
import { type ColumnItem, splitColumns } from "./columns.js";
import { areaOf, boundsOf, encloses, heightOf, itemsOf, median, toBands, widthOf } from "./geometry.js";
import type { Line } from "./lines.js";
import { findPageTables, without } from "./tables/find.js";
import { type Ruling, visibleFills } from "./tables/rules.js";
import { isTable, type LayoutTable } from "./tables/table.js";
import { findTaggedTables } from "./tables/tagged.js";
import { findUnruledTables } from "./tables/unruled.js";
import type { UprightPage } from "./upright.js";

/** A table, or the lines of a stretch of one column. */
export type Region = LayoutTable | Line[];

/** A page whose ruled tables are found. */
export interface RuledPage extends UprightPage {
  tables: LayoutTable[];
  level: Ruling[];
}

/** A level gap of this many ems parts blocks that may each have columns of their own. */
const MIN_BLOCK_GAP = 1;
/** Smaller shapes, in points, are icons and marks. */
const MIN_FIGURE_SIDE = 60;
/** A figure's frame is drawn before its details, so the first drawings are enough. */
const MAX_DRAWINGS = 200;

export function takeRuledTables(drawn: UprightPage, tagged: readonly Tag[]): RuledPage {
  const { frame, toShown, lineNumbers, offPage, rules, drawings, images } = drawn;
  const fills = visibleFills(drawn.fills, frame);
  const { found, level } = findPageTables(drawn.lines, drawn.turned, { rules, fills, drawings, images });
  if (tagged.length > 0) found.push(...findTaggedTables(without(drawn.lines, found), tagged));
  const tables = found.map(({ table }) => table);
  const lines = without(drawn.lines, found);
  const turned = without(drawn.turned, found);
  return { frame, toShown, lines, turned, lineNumbers, offPage, rules, fills, drawings, images, tables, level };
}

/** The body of a page in reading order. */
export function findRegions(lines: Line[], upright: RuledPage): Region[] {
  const em = median(lines.map((line) => line.size)) || 10;
  return splitColumns([...lines, ...upright.tables], em).flatMap((items) => {
    const loose = items.filter((item): item is Line => !isTable(item));
    const found = findUnruledTables(loose, upright.level, upright);
    const tables = [...items.filter(isTable), ...found.map(({ table }) => table)];
    return aroundTables([...without(loose, found), ...tables]).flatMap((region): Region[] =>
      Array.isArray(region) ? splitBlocks(region, em) : [region],
    );
  });
}

function aroundTables(items: ColumnItem[]): Region[] {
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
export function findFigures({ images, drawings, frame, lines }: UprightPage): Box[] {
  return [...images, ...drawings.slice(0, MAX_DRAWINGS)].filter((box) => {
    if (Math.min(widthOf(box), heightOf(box)) < MIN_FIGURE_SIDE || areaOf(box) > areaOf(frame) / 2) return false;
    const prose = lines.filter((line) => line.runs.length > 5 && encloses(box, line, 0));
    return prose.length < 2 || areaOf(boundsOf(prose)) < areaOf(box) / 10;
  });
}
