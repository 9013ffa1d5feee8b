import { hasAmount } from "../table/cell-kinds.js";
import { type PartFinder, TableFinder, type TablePart, WINDOW_ROWS } from "../table/finder.js";
import { hasField } from "../table/forms.js";
import { findHead } from "../table/header.js";
import type { TableOptions } from "../table/options.js";
import { extentOf, filledCells, hasGap, isWide, marginOf, type Row, shareOf, usedColumns } from "../table/row.js";
import type { SheetLayout } from "./layout.js";

/** The tables to the right wait for those to the left, so that each stays together, up to this many rows. */
const MAX_WAITING_ROWS = 10_000;
/** Each cut costs a copy of the rows to its right. */
const MAX_CUTS = 32;

/** Where a sheet is cut in two from some row down: the right side starts at `column`. */
interface ColumnCut {
  column: number;
  /** A declared table is cut off down to this row. Any other is until the empty column before it is filled. */
  bottom?: number;
}

/** Finds tables that stand beside one another, and hands each side to a finder of its own. */
export class SideBySide implements PartFinder {
  #held: Row[] = [];
  #last: Row | undefined;
  readonly #parts: TablePart[] = [];
  #left: PartFinder;
  readonly #leftRows: Row[] = [];
  #right: { cut: ColumnCut; finder: PartFinder; parts: TablePart[]; rows: number } | undefined;
  readonly #declaredTops: Set<number>;

  constructor(
    private readonly options: TableOptions,
    private readonly layout: SheetLayout,
    private readonly depth = 0,
  ) {
    this.#left = new TableFinder(options, layout);
    this.#declaredTops = new Set(layout.tables.map(({ top }) => top));
  }

  push(given: Row[] | undefined): TablePart[] {
    const rows = given ? this.#held.concat(given) : this.#held;
    const count = given ? Math.max(0, rows.length - WINDOW_ROWS) : rows.length;
    for (let at = 0; at < count; at++) this.#take(rows, at);
    this.#held = rows.slice(count);
    this.#giveLeft(!given);
    if (!given) this.#giveRight(true);
    return this.#parts.splice(0);
  }

  #take(rows: Row[], at: number): void {
    const row = rows[at] as Row;
    if (!this.#last || hasGap(this.#last, row) || this.#declaredTops.has(row.line)) this.#beginBlock(blockAt(rows, at));
    this.#last = row;
    const right = this.#right;
    if (!right || row.cells.length <= right.cut.column) {
      this.#leftRows.push(row);
      return;
    }
    const near = leftOf(row, right.cut.column);
    if (near.cells.length > 0) this.#leftRows.push(near);
    right.parts.push(...right.finder.push([rightOf(row, right.cut.column)]));
    if (++right.rows < MAX_WAITING_ROWS) return;
    this.#giveLeft(false);
    this.#giveRight(false);
  }

  #beginBlock(block: Row[]): void {
    const cut = this.#right?.cut;
    if (cut && (block[0] as Row).line > (cut.bottom ?? 0) && block.some((row) => crosses(row, cut))) {
      this.#giveLeft(true);
      this.#giveRight(true);
      this.#left = new TableFinder(this.options, this.layout);
    }
    if (!this.#right && this.depth < MAX_CUTS) this.#cut(block);
  }

  #giveLeft(ends: boolean): void {
    if (this.#leftRows.length > 0) this.#give(this.#left.push(this.#leftRows.splice(0)));
    if (ends) this.#give(this.#left.push(undefined));
  }

  #giveRight(ends: boolean): void {
    const right = this.#right;
    if (!right) return;
    this.#give(right.parts.splice(0));
    right.rows = 0;
    if (!ends) return;
    this.#give(right.finder.push(undefined));
    this.#right = undefined;
  }

  #give(parts: TablePart[]): void {
    for (const part of parts) this.#parts.push(part);
  }

  #cut(block: Row[]): void {
    const cut = declaredCut(block, this.layout) ?? findCut(block, this.layout);
    if (!cut) return;
    this.#right = { cut, finder: new SideBySide(this.options, this.layout, this.depth + 1), parts: [], rows: 0 };
  }
}

/** The rows from `at` up to the next empty one. */
function blockAt(rows: Row[], at: number): Row[] {
  let end = at + 1;
  while (end < rows.length && end < at + WINDOW_ROWS && !hasGap(rows[end - 1], rows[end])) end++;
  return rows.slice(at, end);
}

/** Whether a row has cells on both sides of a cut, or in the empty column, so that it is of one table. */
const crosses = (row: Row, { column, bottom }: ColumnCut): boolean =>
  isWide(row) && !!row.cells[column - 1] && (bottom === undefined || !!row.cells[column]);

const leftOf = (row: Row, column: number): Row => ({
  ...row,
  cells: row.cells.slice(0, extentOf(row.cells.slice(0, column))),
});
/** Its cells stay in their columns, which is how they are cited. */
const rightOf = (row: Row, column: number): Row => ({ ...row, cells: row.cells.slice().fill("", 0, column) });
const isFilled = ({ cells }: Row): boolean => cells.some(Boolean);

/** A declared table is cut off from another, and from what lies beyond an empty column. */
function declaredCut(block: Row[], { tables }: SheetLayout): ColumnCut | undefined {
  if (tables.length === 0) return undefined;
  const [top, bottom] = [(block[0] as Row).line, (block.at(-1) as Row).line];
  const isUsed = (from: number, to?: number): boolean => block.some(({ cells }) => cells.slice(from, to).some(Boolean));
  const here = tables
    .filter(
      (table) => !table.isFilter && table.top <= bottom && table.bottom >= top && isUsed(table.left, table.right + 1),
    )
    .sort((a, b) => a.left - b.left);
  const [first] = here;
  if (!first) return undefined;
  const isClear = (column: number): boolean => !block.some((row) => isWide(row) && row.cells[column]);
  if (
    first.left > 1 &&
    isClear(first.left - 1) &&
    isUsed(0, first.left - 1) &&
    block.some((row) => row.line >= first.top && isFilled(leftOf(row, first.left)))
  ) {
    return { column: first.left, bottom: first.bottom };
  }
  const second = here.find(
    (table) => table.left > first.right && table.top <= first.bottom && table.bottom >= first.top,
  );
  if (second) return { column: second.left, bottom: Math.max(first.bottom, second.bottom) };
  const isBeside =
    isClear(first.right + 1) && block.some(({ line, cells }) => line >= first.top && cells.length > first.right + 2);
  return isBeside ? { column: first.right + 2, bottom: first.bottom } : undefined;
}

/** The first empty column that has a table on either side. */
function findCut(block: Row[], { tables }: SheetLayout): ColumnCut | undefined {
  if (block.length < 2) return undefined;
  const used = usedColumns(block.filter(isWide));
  let tries = 0;
  for (let column = used.indexOf(true) + 2; column < used.length && tries < MAX_CUTS; column++) {
    if (!used[column] || used[column - 1]) continue;
    tries++;
    const { line } = block.at(-1) as Row;
    if (
      tables.some(({ top, bottom, left, right }) => left < column && right >= column && top <= line && bottom >= line)
    )
      continue;
    const end = used.indexOf(false, column);
    const left = Array.from(block, (row) => leftOf(row, column)).filter(isFilled);
    const right = Array.from(block, (row) => rightOf(end === -1 ? row : leftOf(row, end), column)).filter(isFilled);
    if (areTwoTables(left, right)) return { column };
  }
  return undefined;
}

/** One table may have an empty column for looks, but then its sides have the same rows and share one column of names. */
function areTwoTables(left: Row[], right: Row[]): boolean {
  if (left.filter(isWide).length < 2 || right.filter(isWide).length < 2) return false;
  if (left.some(hasField) && right.some(hasField)) return false;
  const near = findHead(left);
  if (near.end === near.start || near.inDoubt) return false;
  const far = findHead(right);
  const header = left[near.end - 1] as Row;
  // Nothing in the header's row names these cells.
  if (!right.some(({ line }) => line >= (left[near.start] as Row).line && line <= header.line)) {
    return far.end > far.start || (right[0] as Row).line > header.line + 1;
  }
  if (far.end === far.start) return false;
  const other = right[far.end - 1] as Row;
  const [nearKey = 0, farKey = 0] = [near.body.used[0], far.body.used[0]];
  if (other.line !== header.line) return far.votes.label >= 1 && near.votes.label >= 1;
  if (filledCells(header)[0] === filledCells(other)[0]) return true;
  const data = right.slice(far.end);
  const isDense = data.every((row, at) => !hasGap(data[at - 1] ?? other, row) && marginOf(row.cells) === farKey);
  if (!isDense || far.body.kindAt(farKey) === "number") return false;
  const lengths = [left, right].map((rows) => rows.findLast(isWide)?.line);
  if (lengths[0] !== lengths[1]) return shareOf(data, isWide) === 1 && (data.length > 1 || data.some(hasAmount));
  const hasOwnKey = ({ body }: typeof near, key: number): boolean =>
    body.kindAt(key) !== "number" &&
    body.figures.some((at) => at > key) &&
    new Set(body.valuesAt(key)).size === body.rows.length;
  return hasOwnKey(near, nearKey) && hasOwnKey(far, farKey);
}
