/**
 * Finds tables of labelled figures, such as financial statements, by their text alone. Their shading and their rules
 * under sums mark neither their edges nor their cells.
 */

import type { Box } from "../../matrix.js";
import type { Graphics } from "../../page.js";
import { boundsOf, countOf, itemsOf, middleX, overlapX, shareOf, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import { CAPTION, PAGE_NUMBER, STARTS_SMALL } from "../marks.js";
import { isChart } from "./charts.js";
import { type Column, edgesOf, findColumns, splitAtColumns } from "./columns.js";
import { isAmount, isYear } from "./figures.js";
import { isAligned, isPlausible } from "./plausible.js";
import { type LevelRules, type Ruling, ruleUnder } from "./rules.js";
import { readStatement } from "./statement-cells.js";
import { type BaselineRow, endsLabel, hasFigures, MAX_WRAP_GAP, toBaselineRows } from "./statement-rows.js";
import { columnsOf, type FoundTable, type LayoutTable, textOf, WORD } from "./table.js";

export interface FoundStatement extends FoundTable {
  /** Whether it has sums of money or grouped thousands, which formulas, lists and contents do not. */
  hasAmounts: boolean;
}

/** Rows are no further apart than this many ems, even around a blank row. */
const MAX_ROW_GAP = 3.2;
/** The lines of a header are no further than this many ems from each other, or twice that from the body. */
const MAX_HEADER_GAP = 1.3;
/** The names of sections and a wrapped label put no more lines than this between two rows of figures. */
const MAX_LABEL_ROWS = 6;
/** A line that is this many times the size of the figures is a title. */
const MIN_TITLE_RATIO = 1.15;
/** Text may reach past the table's sides by this many ems. */
const MAX_OVERHANG = 4;
/** A line of more words than this is prose, and no heading of a column. */
const MAX_HEADING_WORDS = 12;
/** At least this share of the rows of figures has a label, and of the columns is lined up. */
const MIN_REGULAR_SHARE = 0.6;
/** How many rows fix the columns that later ones are held against. */
const SAMPLE_ROWS = 8;

const NAMES_A_YEAR = /\b(?:19|20)\d\d\b/;

export function findStatements(lines: Line[], rules: LevelRules, graphics: Graphics): FoundStatement[] {
  const rows = toBaselineRows(lines);
  const found: FoundStatement[] = [];
  for (let start = 0, floor = 0; start < rows.length; start++) {
    if (!startsBody(rows[start] as BaselineRow)) continue;
    const end = endOfBody(rows, start);
    const statement = toStatement(rows.slice(floor, start), rows.slice(start, end), rules, graphics);
    if (statement) {
      found.push(statement);
      floor = end;
    }
    start = end - 1;
  }
  return found;
}

/** `rows` start with figures. Its header, and the start of its first label, are at the end of those `above`. */
function toStatement(
  above: BaselineRow[],
  rows: BaselineRow[],
  rules: LevelRules,
  graphics: Graphics,
): FoundStatement | undefined {
  const figures = rows.filter(hasFigures);
  const hasAmounts = figures.some((row) => row.figures.some((cell) => isAmount(cell.text)));
  const isWide = countOf(figures, (row) => row.figures.length > 1) * 2 > figures.length;
  if (!hasAmounts && !(isWide && figures.length > 1)) return undefined;
  const { top, bodyTop } = findHeader(above, figures, rules.inked());
  const header = above.slice(top, bodyTop);
  const body = [...above.slice(bodyTop), ...rows];
  if (header.length === 0 && !(hasAmounts && figures.length > 1)) return undefined;
  if (figures.length * 2 <= countOf(body, (row) => row.items.length > 1)) return undefined;
  const table = readStatement(header, body, rules);
  if (!isStatement(table, figures) || (hasAmounts ? isChart(table, graphics) : !isPlausible(table, graphics, true)))
    return undefined;
  return { table, lines: [...header, ...body].flatMap((row) => row.lines), hasAmounts };
}

const hasLabel = ({ items, figures }: BaselineRow): boolean => items[0] !== figures[0];
const startsBody = (row: BaselineRow): boolean => hasFigures(row) && (hasLabel(row) || row.figures.length > 1);
const rowGap = (above: BaselineRow, below: BaselineRow): number => (below.top - above.bottom) / below.size;
const meets = (line: Line, columns: Column[]): number => countOf(columns, (column) => overlapX(column, line) > 0);
const figureColumns = (rows: BaselineRow[]): Column[] => findColumns(rows.map((row) => ({ items: row.figures })));

function endOfBody(rows: BaselineRow[], start: number): number {
  const sample = [rows[start] as BaselineRow];
  let columns = figureColumns(sample);
  let last = rows[start] as BaselineRow;
  let end = start + 1;
  for (let at = end; at < rows.length && at - end <= MAX_LABEL_ROWS; at++) {
    const row = rows[at] as BaselineRow;
    const first = row.items[0] as Line;
    const gap = rowGap(rows[at - 1] as BaselineRow, row);
    if (gap > MAX_ROW_GAP || CAPTION.test(first.text) || first.size > (sample[0] as BaselineRow).size * MIN_TITLE_RATIO)
      break;
    if (hasFigures(row)) {
      const isAstray =
        row.items.length === 1 && (meets(first, columns) === 0 || (gap > MAX_WRAP_GAP && PAGE_NUMBER.test(first.text)));
      if (isAstray || (sample.length > 1 && row.figures.some((cell) => meets(cell, columns) > 1))) break;
      if (sample.length < SAMPLE_ROWS) {
        sample.push(row);
        columns = figureColumns(sample);
      }
      [end, last] = [at + 1, row];
    } else if (row.items.length > 1 && row.items.some((cell) => meets(cell, columns) > 0)) {
      // Words among the figures are the next table's header, unless they follow a label as closely as a row does.
      const isHeading = ({ text }: Line, index: number): boolean => index > 0 && NAMES_A_YEAR.test(text);
      if (gap > 1 || meets(first, columns) > 0 || row.items.some(isHeading)) break;
      if (end === at) end++;
    } else if (row.items.length === 1 && first.right > (columns.at(-1) as Column).left && meets(first, columns) > 0)
      break;
    else if (
      end === at &&
      gap < (overlapX(first, last.items[0] as Line) > 0 ? MAX_WRAP_GAP : MAX_HEADER_GAP) &&
      endsLabel(first, last)
    )
      end++;
  }
  return end;
}

/** Where the header and the body start among the rows above the first figures. */
function findHeader(above: BaselineRow[], body: BaselineRow[], level: Ruling[]): { top: number; bodyTop: number } {
  const first = body[0] as BaselineRow;
  const box = boundsOf(body);
  const columns = figureColumns(body);
  const labels = itemsOf(body).filter((cell) => cell.right < (columns[0] as Column).left);
  const labelEnd = labels.reduce((least, cell) => Math.min(least, cell.right), (columns[0] as Column).left);
  const gapUnder = (at: number): number => rowGap(above[at] as BaselineRow, above[at + 1] ?? first);
  const isLabel = (row: BaselineRow): boolean => row.right < (columns[0] as Column).left && row.items.length === 1;
  const fits = (row: BaselineRow): boolean =>
    row.left > box.left - MAX_OVERHANG * row.size || labels.length === 0 || row.items.length > 1;
  const edges = edgesOf(columns);
  const isHeading = (row: BaselineRow, below: BaselineRow): boolean =>
    row.items.every(
      (cell) =>
        cell.runs.length <= MAX_HEADING_WORDS + (cell.left < labelEnd ? MAX_HEADING_WORDS : 0) &&
        (cell.left >= labelEnd || meets(cell, columns) === 0) &&
        !CAPTION.test(cell.text),
    ) &&
    !(hasFigures(row) && hasLabel(row) && row.figures.some((cell) => isAmount(cell.text))) &&
    (splitAtColumns(row.items[0] as Line, columns, edges).length + row.items.length > 2 ||
      !isTitle(row, below, box, level));

  let bodyTop = above.length;
  while (bodyTop > 0 && above.length - bodyTop < MAX_LABEL_ROWS && gapUnder(bodyTop - 1) < 2 * MAX_HEADER_GAP) {
    const row = above[bodyTop - 1] as BaselineRow;
    if (!fits(row) || !(isLabel(row) || isCentredName(row, box))) break;
    bodyTop--;
  }
  let top = bodyTop;
  for (let at = bodyTop - 1; at >= 0 && gapUnder(at) < (top === bodyTop ? 2 : 1) * MAX_HEADER_GAP; at--) {
    const row = above[at] as BaselineRow;
    if (!fits(row) || !isHeading(row, above[at + 1] ?? first) || top - at > 2) break;
    if (!isLabel(row)) top = at;
  }
  if (top < bodyTop) return { top, bodyTop: top + firstDataRow(above.slice(top, bodyTop), labelEnd) };
  // Without a header, only the start of the first label is known to belong to the table.
  const wraps = bodyTop < above.length && STARTS_SMALL.test((first.items[0] as Line).text);
  return { top: above.length - Number(wraps), bodyTop: above.length - Number(wraps) };
}

/** Rows of words may stand above the first figures. The second row that has a label of its own is one of them. */
function firstDataRow(rows: BaselineRow[], labelEnd: number): number {
  const [first, ...others] = rows.filter((row) => row.items.length > 1 && row.left < labelEnd);
  const isHeading = ({ items: [label, ...cells] }: BaselineRow): boolean =>
    /^[\p{Ll}(]/u.test((label as Line).text) ||
    cells.some(({ text }) => NAMES_A_YEAR.test(text)) ||
    cells.every(({ isBold }) => isBold && first?.items.at(-1)?.isBold);
  const data = others.find((row) => !isHeading(row));
  return data ? rows.indexOf(data) : rows.length;
}

const isCentred = (row: BaselineRow, table: Box): boolean => Math.abs(middleX(row) - middleX(table)) < 2 * row.size;

/** "ASSETS", in the middle of a balance sheet. */
const isCentredName = (row: BaselineRow, table: Box): boolean =>
  row.items.length === 1 && isCentred(row, table) && !NAMES_A_YEAR.test((row.items[0] as Line).text);

/** A line on its own is the table's title, and not a heading of some columns, unless a rule shows which it covers. */
function isTitle(row: BaselineRow, below: BaselineRow, table: Box, level: Ruling[]): boolean {
  const line = row.items[0] as Line;
  const rule = ruleUnder(line, level);
  if (rule && rule.from > table.left + MAX_OVERHANG * row.size) return false;
  if (row.size > below.size * MIN_TITLE_RATIO || widthOf(row) > widthOf(table) / 2) return true;
  const isLikeNext = line.isBold === below.items.at(-1)?.isBold && rowGap(row, below) < MAX_WRAP_GAP;
  // A note of the unit, such as "(In millions)", stands in the middle or at the right.
  if (line.text.startsWith("(") && below.items.length > 1 && !hasFigures(below)) return true;
  return isCentred(row, table) && (line.text.startsWith("(") || !isLikeNext);
}

/** Labels on the left and figures on the right, lined up. Two tables side by side have words after figures. */
function isStatement(table: LayoutTable, rows: BaselineRow[]): boolean {
  const isLabelled = ({ items, figures }: BaselineRow): boolean =>
    items.some((cell) => cell.left < (figures[0] as Line).left && (WORD.test(cell.text) || isYear(cell.text)));
  if (shareOf(rows, isLabelled) < MIN_REGULAR_SHARE) return false;
  const columns = columnsOf(table).map((cells) => cells.filter(({ row }) => row >= (table.headerRows ?? 1)));
  const isWordy = columns.map(
    (cells) => shareOf(cells, (cell) => WORD.test(textOf(cell)) && !/\d/.test(textOf(cell))) > 0.5,
  );
  if (isWordy.lastIndexOf(true) * 2 >= columns.length) return false;
  const values = columns.slice(1).filter((cells) => cells.length > 1);
  return rows.length === 1 || (values.length > 0 && shareOf(values, isAligned) >= MIN_REGULAR_SHARE);
}
