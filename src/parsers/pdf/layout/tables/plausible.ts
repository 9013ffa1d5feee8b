import type { Graphics } from "../../page.js";
import { boundsOf, countOf, median, middleX, shareOf } from "../geometry.js";
import { LEADER, LONE_LABEL, NUMERIC, PAGE_NUMBER } from "../marks.js";
import { hasGridWord } from "../words.js";
import { isChart } from "./charts.js";
import { columnsOf, fillOf, type LayoutCell, type LayoutTable, textOf, WORD } from "./table.js";

/** Scattered labels fill less of their grid than this. */
const MIN_FILL = 0.5;
/** Cells of one column share an edge or a middle to within this many ems. */
const MAX_MISALIGNMENT = 0.6;
/** A cell with more lines than this, beside another, is a column of a page. */
const MAX_UNRULED_CELL_LINES = 14;
/** In a listing, at least this share of the rows has a word of narrow letters, which are spread the most. */
const MIN_GRID_ROWS = 0.25;
const MATHEMATICS = /[=∑∫∂∏√≤≥≈∈⊂⊆→⇒⇔∀∃∩∪]/;

/** Whether text that lines up is a table, and not a list, a table of contents, a formula or a chart's labels. */
export function isPlausible(table: LayoutTable, graphics: Graphics, hasRules: boolean): boolean {
  const { cells, rowCount, columnCount } = table;
  if (columnCount < 2 || rowCount < 2) return false;
  const columns = columnsOf(table);
  const perRow = new Array<number>(rowCount).fill(0);
  for (const cell of cells) {
    perRow[cell.row] = (perRow[cell.row] as number) + 1;
  }
  const fullRows = countOf(perRow, (count) => count > 1);
  const hasFullHeader = perRow[0] === columnCount;
  if (isChart(table, graphics) || isContents(columns, rowCount) || isTypedListing(columns) || isGridListing(table))
    return false;
  if (hasRules) return (fullRows > 1 || hasFullHeader) && (fillOf(table) >= MIN_FILL * 0.7 || hasFullHeader);
  if (fullRows < (columnCount > 2 ? 2 : 3) || fullRows * 2 < rowCount || fillOf(table) < MIN_FILL) return false;
  if (cells.some((cell) => cell.lines.length > MAX_UNRULED_CELL_LINES)) return false;
  if (shareOf(cells, (cell) => MATHEMATICS.test(textOf(cell))) > 0.2) return false;
  if (columnCount === 2 && isList(columns[0] as LayoutCell[], columns[1] as LayoutCell[])) return false;
  if (shareOf(columns, isAligned) < 0.7 || shareOf(cells, (cell) => textOf(cell).length < 3) > 0.9) return false;
  // Two rows line up by chance too often, unless one names the figures of the other.
  return fullRows > 2 || (fillOf(table) === 1 && cells.every((cell) => cell.row === 0 || /\d/.test(textOf(cell))));
}

export function isAligned(column: LayoutCell[]): boolean {
  const boxes = column.filter((cell) => cell.columnSpan === 1).map((cell) => boundsOf(cell.lines));
  const reach = MAX_MISALIGNMENT * (column[0]?.lines[0]?.size ?? 0);
  const agree = (places: number[]): boolean => {
    const usual = median(places);
    return countOf(places, (place) => Math.abs(place - usual) <= reach) >= Math.max(2, places.length * 0.6);
  };
  return agree(boxes.map((box) => box.left)) || agree(boxes.map((box) => box.right)) || agree(boxes.map(middleX));
}

/** A listing that is lined up with spaces. A typewritten report has a column of figures. */
function isTypedListing(columns: LayoutCell[][]): boolean {
  const isTypewritten = shareOf(columns.flat(), (cell) => cell.lines.some((line) => line.style.font.monospace)) > 0.8;
  const hasFigures = (column: LayoutCell[]): boolean =>
    column.length > 2 && shareOf(column, (cell) => NUMERIC.test(textOf(cell))) > 0.5;
  return isTypewritten && !columns.slice(1).some(hasFigures);
}

/** A listing in a proportional font is set on a grid, where everything lines up. */
function isGridListing({ cells, rowCount }: LayoutTable): boolean {
  const spread = cells.filter((cell) => cell.lines.some((line) => hasGridWord(line.runs)));
  const rows = new Set(spread.map((cell) => cell.row)).size;
  return rows >= Math.max(2, rowCount * MIN_GRID_ROWS) && cells.some((cell) => /[=;{}()]/.test(textOf(cell)));
}

/** Labels beside text, or the numbers of notes. */
function isList(labels: LayoutCell[], texts: LayoutCell[]): boolean {
  if (shareOf(labels, (cell) => LONE_LABEL.test(textOf(cell))) > 0.6) return true;
  const isNumbered = shareOf(labels, (cell) => /^\d{1,3}(?:\.\d{1,2})*$/.test(textOf(cell))) > 0.8;
  return isNumbered && shareOf(texts, (cell) => NUMERIC.test(textOf(cell))) < 0.5;
}

/** Titles, each with a page number that is no lower than the one before. */
function isContents(columns: LayoutCell[][], rowCount: number): boolean {
  const titles = columns.slice(0, -1).flat().map(textOf);
  const ends = (columns.at(-1) as LayoutCell[]).map(textOf);
  const hasFigures =
    columns.length > 2 && shareOf(columns.at(-2) as LayoutCell[], (cell) => NUMERIC.test(textOf(cell))) > 0.5;
  if (hasFigures || countOf(titles, (text) => WORD.test(text)) > rowCount * (columns.length > 3 ? 1.2 : 2))
    return false;
  if (countOf(ends, (text) => LEADER.test(text)) * 2 > ends.length) return true;
  const pages = ends.filter((text) => PAGE_NUMBER.test(text)).map((text) => Number(text) || 0);
  const hasHeader = !PAGE_NUMBER.test(ends[0] ?? "") && !/^pages?$/i.test(ends[0] ?? "");
  if (hasHeader || pages.length < Math.max(4, ends.length * 0.8)) return false;
  const rises = shareOf(pages, (page, at) => page >= (pages[at - 1] ?? 0)) > 0.9;
  return rises && countOf(titles, (text) => WORD.test(text)) > rowCount * 0.7;
}
