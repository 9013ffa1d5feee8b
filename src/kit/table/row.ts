/** A row that has at least one filled cell. */
export interface Row {
  /** Trimmed; an empty cell is `""`. */
  cells: string[];
  /** Its first line in the file, or its row number in the sheet, from 1. */
  line: number;
  /** Its last line in the file, if it has several. */
  lastLine?: number;
  /** Whether the sheet hides it, by hand or by a filter. */
  hidden?: boolean;
}

/** Rows count from 1 and columns from 0. Both ends belong to it. */
export interface CellRange {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

// The table finder prefers loops and Array.from to map(). In Node 20, map() makes another kind of array once it is
// optimized, and everything that reads the result is then compiled again.

export const filledCells = (row: Row): string[] => row.cells.filter(Boolean);
/** How many empty cells come before the first filled one. */
export function marginOf(cells: string[]): number {
  for (let at = 0; at < cells.length; at++) if (cells[at]) return at;
  return -1;
}

/** How many columns a row reaches over, up to its last filled cell. */
export function extentOf(cells: string[]): number {
  let extent = cells.length;
  while (extent > 0 && !cells[extent - 1]) extent--;
  return extent;
}

/** Whether it has more than one filled cell. */
export const isWide = ({ cells }: Row): boolean => marginOf(cells) < extentOf(cells) - 1;

/** The columns whose cells pass a test, which by default is that they are filled. */
export function columnsWhere<Cell>(cells: Cell[], passes: (cell: Cell, at: number) => unknown = Boolean): number[] {
  const columns: number[] = [];
  for (let at = 0; at < cells.length; at++) if (passes(cells[at] as Cell, at)) columns.push(at);
  return columns;
}

/** For each column, whether any of the rows has a value in it. */
export function usedColumns(rows: Row[]): boolean[] {
  const used: boolean[] = [];
  for (const { cells } of rows) {
    while (used.length < cells.length) used.push(false);
    for (let at = 0; at < cells.length; at++) used[at] ||= cells[at] !== "";
  }
  return used;
}

/** Whether empty rows lie between the two. */
export const hasGap = (upper: Row | undefined, lower: Row | undefined): boolean =>
  upper !== undefined && lower !== undefined && lower.line > (upper.lastLine ?? upper.line) + 1;

/** Some exports put an empty line after every row, and then a gap means nothing. */
export const isDoubleSpaced = (rows: Row[]): boolean =>
  rows.length > 2 && rows.every((row, at) => at === 0 || hasGap(rows[at - 1], row));

/** The part of a list that passes a test, from 0 to 1. */
export function shareOf<Item>(items: readonly Item[], passes: (item: Item, at: number) => unknown): number {
  let count = 0;
  for (let at = 0; at < items.length; at++) if (passes(items[at] as Item, at)) count++;
  return count === 0 ? 0 : count / items.length;
}

/** The most frequent value; of several, the largest. */
export function commonest(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let best: number | undefined;
  let most = 0;
  counts.forEach((count, value) => {
    if (count < most || (count === most && value < (best as number))) return;
    best = value;
    most = count;
  });
  return best;
}

export function isSame(a: string[], b: string[]): boolean {
  for (let at = 0; at < Math.max(a.length, b.length); at++) if ((a[at] ?? "") !== (b[at] ?? "")) return false;
  return true;
}
