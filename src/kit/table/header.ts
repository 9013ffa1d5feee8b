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

/** How many rows the header is looked for among. */
export const HEADER_SAMPLE_ROWS = 50;
/** More rows than this above a table are data, not its title. */
const MAX_TITLE_ROWS = 20;

const NUMBER = /^[-+(]?[$€£]?\d[\d.,:/ -]*[%)]?$/;

const filledCells = (row: Row): string[] => row.cells.filter((cell) => cell !== "");
/** How many columns a row reaches over, up to its last filled cell. */
export const extentOf = (cells: string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;
const hasNumber = (row: Row): boolean => row.cells.some((cell) => NUMBER.test(cell));

/** Which of a table's first rows is its header. The rows above that one are its title. */
export function findHeader(rows: Row[]): number {
  const margin = Math.min(...rows.slice(rows.length >> 1).map((row) => row.cells.findIndex((cell) => cell !== "")));
  const width = commonest(rows.map((row) => extentOf(row.cells)).filter((extent) => extent - margin > 1));
  const wideRows = rows.filter((row) => filledCells(row).length > 1).length;
  if (width === undefined || wideRows < 2) return 0;

  const isTitle = (row: Row, index: number): boolean => {
    const next = rows[index + 1];
    if (!next) return false;
    const filled = filledCells(row).length;
    const extent = extentOf(row.cells);
    const standsApart = next.line > row.line + 1;
    // A header such as ",name" leaves the first column unnamed, yet reaches the last.
    if (extent >= width) return filled === 1 && (standsApart || width - margin > 2);
    if (filled === 1 || standsApart || (extent - margin) * 2 <= width - margin) return true;
    // A row that is only a little short is a title if the one below looks more like a header.
    return extentOf(next.cells) >= width && !hasNumber(next) && rows.slice(index + 2).some(hasNumber);
  };

  const index = rows.findIndex((row, at) => !isTitle(row, at));
  const header = rows[index];
  // Taking a row of data for the header would cost its document, so a doubtful title is the header itself.
  if (!header || index > MAX_TITLE_ROWS || index === rows.length - 1) return 0;
  return index > 0 && looksLikeData(header, rows[index + 1]) ? index - 1 : index;
}

/** Numbers in the same columns as in the next row, unless they are years, which often name columns. */
export function looksLikeData(row: Row, next: Row | undefined): boolean {
  const numbered = row.cells.flatMap((cell, at) => (NUMBER.test(cell) && !/\b(?:19|20)\d\d\b/.test(cell) ? at : []));
  const counts =
    numbered.length > 2 && numbered.every((at, n) => Number(row.cells[at]) === Number(row.cells[numbered[0] ?? 0]) + n);
  return numbered.length > 0 && !counts && numbered.every((at) => NUMBER.test(next?.cells[at] ?? ""));
}

/** The most frequent value; of several, the largest. */
export function commonest(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, countA], [b, countB]) => countB - countA || b - a)[0]?.[0];
}

export function titleOf(rows: Row[]): string {
  return rows.map((row) => [...new Set(filledCells(row))].join(", ")).join("\n");
}

/** The name of each column. A blank one becomes `column_3`, and a repeated one `name_2`. */
export class ColumnNames {
  readonly #names: string[] = [];
  readonly #taken: Set<string>;

  constructor(header: string[]) {
    const wanted = header.map((cell) => cell.replace(/\s+/g, " "));
    this.#taken = new Set(wanted);
    const uses = new Map<string, number>();
    for (const name of wanted) {
      const count = (uses.get(name) ?? 0) + 1;
      uses.set(name, count);
      if (name === "") this.#add(`column_${this.#names.length + 1}`);
      else if (count > 1) this.#add(`${name}_${count}`);
      else this.#names.push(name);
    }
  }

  /** The names so far. */
  get all(): readonly string[] {
    return this.#names;
  }

  at(column: number): string {
    while (this.#names.length <= column) this.#add(`column_${this.#names.length + 1}`);
    return this.#names[column] as string;
  }

  #add(madeUp: string): void {
    let name = madeUp;
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    this.#names.push(name);
  }
}
