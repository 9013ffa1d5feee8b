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

export const filledCells = (row: Row): string[] => row.cells.filter(Boolean);
/** How many empty cells come before the first filled one. */
export const marginOf = (cells: string[]): number => cells.findIndex(Boolean);
/** How many columns a row reaches over, up to its last filled cell. */
export const extentOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;
/** Whether it has more than one filled cell. */
export const isWide = ({ cells }: Row): boolean => marginOf(cells) < extentOf(cells) - 1;

/** Whether empty rows lie between the two. */
export const hasGap = (upper: Row | undefined, lower: Row | undefined): boolean =>
  upper !== undefined && lower !== undefined && lower.line > (upper.lastLine ?? upper.line) + 1;

/** Some exports put an empty line after every row, and then a gap means nothing. */
export const isDoubleSpaced = (rows: Row[]): boolean =>
  rows.length > 2 && rows.every((row, at) => at === 0 || hasGap(rows[at - 1], row));

/** The part of a list that passes a test, from 0 to 1. */
export const shareOf = <Item>(items: readonly Item[], passes: (item: Item, at: number) => unknown): number =>
  items.length === 0 ? 0 : items.filter(passes).length / items.length;

/** The most frequent value; of several, the largest. */
export function commonest(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, countA], [b, countB]) => countB - countA || b - a)[0]?.[0];
}

export const isSame = (a: string[], b: string[]): boolean =>
  extentOf(a) === extentOf(b) && a.every((cell, at) => cell === (b[at] ?? ""));
