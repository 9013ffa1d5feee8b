import type { Box } from "../../matrix.js";
import type { Graphics } from "../../page.js";
import { boundsOf, countOf, expand, holdsMiddle, middleX, middleY, overlapX, slotOf, toBands } from "../geometry.js";
import { type Line, splitLine } from "../lines.js";
import { CAPTION, LONE_LABEL } from "../marks.js";
import { alignedTable } from "./aligned.js";
import { isChart } from "./charts.js";
import { isPlausible } from "./plausible.js";
import { groupRows, isSideBySide, toRowBands } from "./rows.js";
import { covers, type Ruling, type Rulings, SNAP } from "./rules.js";
import { type FoundTable, fillOf, type LayoutCell, type LayoutTable, makeTable } from "./table.js";

/** More rules than this each way are a drawing. */
const MAX_RULES = 600;
/** Rules that overshoot the outermost crossing by this many points bound a row or column with an open side. */
const MIN_OPEN_CELL = 8;
/** The boxes of a diagram that happen to touch draw less of their grid than this. */
const MIN_RULED_SHARE = 0.5;
/** Gridlines behind a chart's labels leave most cells empty. */
const MIN_GRID_FILL = 0.3;

/** Two cells side by side have fewer lines than this. */
const MAX_FRAMED_LINES = 30;

/** Tables whose cells are drawn with crossing rules or shading. */
export function findGridTables(lines: Line[], rules: Rulings, graphics: Graphics): FoundTable[] {
  if (rules.upright.length === 0 || Math.max(rules.level.length, rules.upright.length) > MAX_RULES) return [];
  const found: FoundTable[] = [];
  let free = lines;
  for (const grid of findGrids(rules)) {
    const xs = ruledEdges(grid.upright, grid.level);
    const ys = ruledEdges(grid.level, grid.upright);
    if (xs.length < 3 || ys.length < 3 || ruledShare(grid, xs, ys) < MIN_RULED_SHARE) continue;
    const box: Box = {
      left: xs[0] as number,
      top: ys[0] as number,
      right: xs.at(-1) as number,
      bottom: ys.at(-1) as number,
    };
    const inside = withoutCaption(
      free.filter((line) => holdsMiddle(box, line)),
      grid,
    );
    const header = inside.length > 2 ? headerAbove(free, box, xs) : [];
    if (header.length > 0) ys.unshift(boundsOf(header).top);
    inside.push(...header);
    const table = inside.length > 2 ? readGrid(inside, grid, xs, ys, graphics) : undefined;
    if (!table) continue;
    found.push({ table, lines: inside });
    const taken = new Set(inside);
    free = free.filter((line) => !taken.has(line));
  }
  return found;
}

/** Sets of rules that cross or touch, the smallest first. */
function findGrids({ level, upright }: Rulings): Rulings[] {
  const gridOf = new Map<Ruling, Rulings>();
  const grids = new Set<Rulings>();
  for (const post of upright) {
    const grid: Rulings = { level: [], upright: [post] };
    grids.add(grid);
    for (const bar of level) {
      if (bar.at < post.from - SNAP || bar.at > post.to + SNAP || post.at < bar.from - SNAP || post.at > bar.to + SNAP)
        continue;
      const other = gridOf.get(bar) ?? { level: [bar], upright: [] };
      if (other === grid) continue;
      grids.delete(other);
      grid.upright.push(...other.upright);
      grid.level.push(...other.level);
      for (const member of other.level) gridOf.set(member, grid);
    }
  }
  return [...grids].filter((grid) => grid.level.length > 0).sort((a, b) => a.level.length - b.level.length);
}

function ruledEdges(parallel: Ruling[], crossing: Ruling[]): number[] {
  const edges = [...new Set(parallel.map((rule) => rule.at))].sort((a, b) => a - b);
  const from = Math.min(...crossing.map((rule) => rule.from));
  const to = Math.max(...crossing.map((rule) => rule.to));
  if (from < (edges[0] as number) - MIN_OPEN_CELL) edges.unshift(from);
  if (to > (edges.at(-1) as number) + MIN_OPEN_CELL) edges.push(to);
  return edges;
}

function ruledShare({ level, upright }: Rulings, xs: number[], ys: number[]): number {
  const drawnShare = (rules: Ruling[], edges: number[]): number => {
    const length = (edges.at(-1) as number) - (edges[0] as number);
    return (
      rules.reduce((sum, rule) => sum + rule.to - rule.from, 0) / (length * new Set(rules.map((rule) => rule.at)).size)
    );
  };
  return (drawnShare(level, xs) + drawnShare(upright, ys)) / 2;
}

/** A header that stands on top of the grid, each of its cells over one column. */
function headerAbove(lines: Line[], box: Box, xs: number[]): Line[] {
  const near = lines.filter(
    (line) => middleY(line) < box.top && box.top - line.bottom < 1.2 * line.size && overlapX(line, box) > 0,
  );
  const columns = new Set(near.map((line) => slotOf(xs, middleX(line))));
  const fitsColumn = (line: Line): boolean =>
    line.left > box.left - SNAP &&
    line.right < box.right + SNAP &&
    slotOf(xs, line.left + SNAP) === slotOf(xs, line.right - SNAP) &&
    !CAPTION.test(line.text);
  return columns.size >= Math.max(2, (xs.length - 1) * 0.6) && near.every(fitsColumn) ? near : [];
}

/** A caption inside the frame is not the header. */
function withoutCaption(lines: Line[], { level }: Rulings): Line[] {
  const [first] = toBands(lines);
  if (!first || first.items.length > 1 || !CAPTION.test(first.items[0]?.text ?? "")) return lines;
  const below = Math.min(...level.filter((rule) => rule.at > middleY(first)).map((rule) => rule.at));
  return lines.filter((line) => middleY(line) > below);
}

function readGrid(
  inside: Line[],
  grid: Rulings,
  xs: number[],
  ys: number[],
  graphics: Graphics,
): LayoutTable | undefined {
  const lines = expand(inside, (line) => {
    const posts = grid.upright.filter(
      (post) => post.at > line.left && post.at < line.right && covers(post, middleY(line)),
    );
    if (posts.length === 0 || line.style.angle !== inside[0]?.style.angle) return [line];
    return splitLine(line, (before, run) => posts.some(({ at }) => before.right <= at + 1 && run.left >= at - 1));
  });
  const rowEdges = addUnruledRows(lines, xs, ys);
  const cells = mergeCells(lines, grid, xs, ys, rowEdges);
  const table = makeTable(cells);
  if (table.rowCount < 2 || table.columnCount < 2) return undefined;
  if (hidesColumns(table)) {
    const finer = alignedTable(lines, grid.level);
    if (finer && finer.columnCount > table.columnCount) return isPlausible(finer, graphics, true) ? finer : undefined;
  }
  const hasFullHeader = countOf(table.cells, (cell) => cell.row === 0) >= Math.max(2, table.columnCount - 1);
  const isSparse = fillOf(table) < MIN_GRID_FILL || table.cells.length < cells.length * MIN_GRID_FILL;
  // A frame with a line down its middle holds the columns of a page.
  const isPageFrame =
    new Set(lines.map((line) => slotOf(ys, middleY(line)))).size === 1 &&
    lines.length > MAX_FRAMED_LINES &&
    table.columnCount === 2;
  return (isSparse && !hasFullHeader) || isPageFrame || isChart(table, graphics) ? undefined : table;
}

/** Whether rules part only groups of columns. */
function hidesColumns({ cells, rowCount }: LayoutTable): boolean {
  const split = cells.filter(
    ({ lines }) =>
      lines.length > 1 &&
      toBands(lines).every((band) => isSideBySide(band) && !LONE_LABEL.test(band.items[0]?.text ?? "")),
  );
  return new Set(split.map((cell) => cell.row)).size * 2 > rowCount;
}

/** Many tables rule their columns, and of their rows only the header. */
function addUnruledRows(lines: Line[], xs: number[], ys: number[]): number[] {
  const slabs = ys.slice(1).map((): Line[] => []);
  for (const line of lines) slabs[slotOf(ys, middleY(line))]?.push(line);
  const filled = countOf(slabs, (slab) => slab.length > 0);
  const added = slabs.flatMap((slab, at) => {
    const bands = toRowBands(slab);
    if (countOf(bands, isSideBySide) < 2) return [];
    const isBody = filled <= 3 && slab.length * 2 > lines.length && at > 0 && countOf(bands, isSideBySide) > 2;
    const rows = groupRows(bands, xs, !isBody).map(boundsOf);
    return rows.slice(1).map((row, index) => (row.top + (rows[index] as Box).bottom) / 2);
  });
  return [...ys, ...added].sort((a, b) => a - b);
}

/** Joins the places of the grid that no rule parts, unless each has text of its own. */
function mergeCells(lines: Line[], grid: Rulings, xs: number[], ruledYs: number[], ys: number[]): LayoutCell[] {
  const width = xs.length - 1;
  const height = ys.length - 1;
  const places = Array.from({ length: width * height }, (): Line[] => []);
  for (const line of lines) places[slotOf(ys, middleY(line)) * width + slotOf(xs, middleX(line))]?.push(line);
  const rulesAt = (edges: number[], rules: Ruling[]): Ruling[][] =>
    edges.map((at) => rules.filter((rule) => rule.at === at));
  const posts = rulesAt(xs, grid.upright);
  const bars = rulesAt(ys, grid.level);
  const middle = (edges: number[], at: number): number => ((edges[at] as number) + (edges[at + 1] as number)) / 2;
  const isOpenLeft = (row: number, column: number): boolean =>
    !posts[column]?.some((post) => covers(post, middle(ys, row)));
  const isOpenAbove = (row: number, column: number): boolean =>
    ruledYs.includes(ys[row] as number) && !bars[row]?.some((bar) => covers(bar, middle(xs, column)));

  const isTaken = new Uint8Array(places.length);
  const cells: LayoutCell[] = [];
  for (let index = 0; index < places.length; index++) {
    if (isTaken[index]) continue;
    const row = Math.floor(index / width);
    const column = index % width;
    const cell = { row, column, rowSpan: 1, columnSpan: 1, lines: places[index] as Line[] };
    const hasOwnColumns = (): boolean =>
      countOf(places.slice(row * width, (row + 1) * width), (place) => place.length > 0) > 1 &&
      xs.slice(1, -1).every((_, at) => isOpenLeft(row, at + 1));
    while (column + cell.columnSpan < width && isOpenLeft(row, column + cell.columnSpan)) {
      const next = places[index + cell.columnSpan] as Line[];
      if (isTaken[index + cell.columnSpan] || hasOwnColumns() || standApart(cell.lines, next, "across")) break;
      cell.lines = [...cell.lines, ...next];
      cell.columnSpan++;
    }
    while (row + cell.rowSpan < height) {
      const start = index + cell.rowSpan * width;
      const below = places.slice(start, start + cell.columnSpan);
      const isOpen = below.every((_, at) => isOpenAbove(row + cell.rowSpan, column + at) && !isTaken[start + at]);
      if (!isOpen || standApart(cell.lines, below.flat(), "down")) break;
      cell.lines = [...cell.lines, ...below.flat()];
      cell.rowSpan++;
    }
    for (let down = 0; down < cell.rowSpan; down++) {
      isTaken.fill(1, index + down * width, index + down * width + cell.columnSpan);
    }
    cells.push(cell);
  }
  return cells;
}

function standApart(first: Line[], second: Line[], direction: "across" | "down"): boolean {
  const a = first[0];
  const b = second[0];
  if (!a || !b) return false;
  const before = boundsOf(first);
  const after = boundsOf(second);
  if (direction === "across") return after.left > before.right;
  return after.top - before.bottom > a.size * 0.6 || !first.some((line) => line.order + 1 === b.order);
}
