import { type CellMeter, MAX_REPEATED_LENGTH } from "../../model/grid.js";
import type { CellRange, Row } from "../table/row.js";

export type { CellRange };

/** The widest that Excel and LibreOffice make a sheet. */
export const MAX_COLUMNS = 16_384;
/** Narrower gaps are usual in a sparse table, and cost little. Wider ones count towards the limit on cells. */
const FREE_GAP = 1024;

/** Puts a value in its column, with empty cells before it. */
export function putCell(cells: string[], column: number, text: string, charge: CellMeter): void {
  if (column - cells.length > FREE_GAP) charge(column - cells.length);
  while (cells.length < column) cells.push("");
  cells[column] = text;
}

/** Carries the value of each merged cell across the rows and columns that it covers, as rows stream by. */
export class Merges {
  /** Those that have not begun, the next one last. */
  readonly #waiting: CellRange[];
  #open: (CellRange & { text: string })[] = [];

  constructor(
    ranges: CellRange[],
    private readonly charge: CellMeter,
  ) {
    this.#waiting = ranges.toSorted((a, b) => b.top - a.top);
  }

  /** For a range that begins in the next row to be filled. */
  add(range: CellRange): void {
    this.#waiting.push(range);
  }

  fill({ cells, line }: Row): void {
    if (this.#open.length === 0 && (this.#waiting.at(-1)?.top ?? Infinity) > line) return;
    this.#open = this.#open.filter(({ bottom }) => bottom >= line);
    let isTitle: boolean | undefined;
    const isAlone = this.#open.length === 0;
    while ((this.#waiting.at(-1)?.top ?? Infinity) <= line) {
      const range = this.#waiting.pop() as CellRange;
      const text = range.top === line ? cells[range.left] : undefined;
      // A cell that has its row to itself is a title or a note. Repeated, it would pass for a header.
      isTitle ??= isAlone && cells.filter((cell) => cell !== "").length === 1;
      if (!text) continue;
      // Each row needs a long text, since it is read alone, but only once.
      const isOneColumn = isTitle || text.length > MAX_REPEATED_LENGTH;
      this.#open.push({ ...range, text, right: isOneColumn ? range.left : range.right });
    }
    for (const { top, left, right, text } of this.#open) {
      this.charge(Math.max(0, right - left + Number(top < line)), text.length);
      for (let column = left; column <= right; column++) if (!cells[column]) putCell(cells, column, text, this.charge);
    }
  }
}
