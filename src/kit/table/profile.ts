import { type CellKind, hasAmount, isYear, kindOf, shapeOf } from "./cell-kinds.js";
import { isLabelWord } from "./label-words.js";
import { remembered } from "./remembered.js";
import { isWide, type Row, shareOf } from "./row.js";

/** More rows than this tell nothing new about the types of columns. */
const SAMPLE_ROWS = 24;
/** A header may go on for this many rows, which must not count as data. */
const MAX_SKIPPED_ROWS = 3;
/** A column with this share of one kind is of that kind beyond doubt. From a half on, it counts half. */
const PURE_SHARE = 0.8;
/** What a hint is worth, beside a word above figures or a figure above figures, which count 1. */
const HINT = 0.25;

/** The evidence that a row is made of labels, and that it is data. */
export interface Votes {
  label: number;
  data: number;
}

interface ColumnProfile {
  values: string[];
  kind: CellKind;
  /** The share of the values that are of that kind. */
  purity: number;
}

const KINDS_OF_VALUES = ["number", "date", "address", "code"] as const;
const NO_COLUMN: ColumnProfile = { values: [], kind: "missing", purity: 0 };

/** What the columns of some rows are like, to judge other rows by. */
export class Profile {
  readonly rows: Row[];
  readonly #columns: ColumnProfile[] = [];
  /** The columns that hold any value. */
  readonly used: number[] = [];
  /** The columns of numbers or dates. */
  readonly figures: number[] = [];

  constructor(given: Row[]) {
    const wide = given.filter(isWide);
    const rows = wide.length > 0 ? wide : given;
    const first = Math.max(0, rows.slice(0, MAX_SKIPPED_ROWS + 1).findIndex(hasAmount));
    this.rows = rows.slice(first, first + SAMPLE_ROWS);
    const width = this.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    for (let column = 0; column < width; column++) this.#add(profileColumn(valuesIn(this.rows, column)));
  }

  #add(profile: ColumnProfile): void {
    const column = this.#columns.push(profile) - 1;
    if (profile !== NO_COLUMN) this.used.push(column);
    if (profile.kind === "number" || profile.kind === "date") this.figures.push(column);
  }

  kindAt(column: number): CellKind {
    return (this.#columns[column] ?? NO_COLUMN).kind;
  }

  valuesAt(column: number): readonly string[] {
    return (this.#columns[column] ?? NO_COLUMN).values;
  }

  isAlwaysFilled(column: number): boolean {
    return this.valuesAt(column).length === this.rows.length;
  }

  /** The different words that a row has in the columns of figures. */
  wordsOverFigures({ cells }: Row): number {
    const words = new Set<string>();
    for (const column of this.figures) {
      const cell = cells[column] ?? "";
      if (this.#voteOn(cell, column) > HINT) words.add(cell);
    }
    return words.size;
  }

  vote(row: Row): Votes {
    const { cells } = row;
    const isScale = isSeries(row) && !this.rows.slice(0, 2).some(isSeries);
    let label = 0;
    let data = 0;
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column] as string;
      const vote = isScale && kindOf(cell) === "number" ? 1 : this.#voteOn(cell, column);
      if (vote > 0) label += vote;
      else data -= vote;
    }
    return { label, data };
  }

  /** Above 0 for a label, and below for a value. */
  #voteOn(cell: string, at: number): number {
    const column = this.#columns[at] ?? NO_COLUMN;
    if (cell === "" || column === NO_COLUMN) return 0;
    const kind = kindOf(cell);
    const { values } = column;
    if (kind === "missing") return values.includes(cell) ? -2 * HINT : 0;
    if (values.includes(cell)) return isLabelWord(cell) || /^[a-z]$/i.test(cell) ? -HINT : -1;
    if (column.kind === "text" || column.kind === "missing") return voteAmongWords(cell, kind, values);
    const weight = column.purity >= PURE_SHARE ? 1 : 0.5;
    if (kind === "code" && column.kind === "code") return voteAmongCodes(cell, values);
    if (kind !== column.kind) {
      const hasTwin = kind !== "text" && values.some((value) => shapeOf(value) === shapeOf(cell));
      return hasTwin ? -HINT : kind === "number" && column.kind === "code" && !isYear(cell) ? 0 : weight;
    }
    return isYear(cell) && shareOf(values, isNearYear) < 0.5 ? weight : -weight;
  }
}

function valuesIn(rows: Row[], column: number): string[] {
  const values: string[] = [];
  for (const { cells } of rows) if (cells[column]) values.push(cells[column]);
  return values;
}

function profileColumn(values: string[]): ColumnProfile {
  if (values.length === 0) return NO_COLUMN;
  const counts = { missing: 0, number: 0, date: 0, address: 0, code: 0, text: 0 };
  for (const value of values) counts[kindOf(value)]++;
  const known = values.length - counts.missing;
  if (known === 0) return { values, kind: "missing", purity: 1 };
  const kind = KINDS_OF_VALUES.find((one) => counts[one] * 2 >= known);
  return kind ? { values, kind, purity: counts[kind] / known } : { values, kind: "text", purity: 1 };
}

const isNearYear = (value: string): boolean => /^[12]\d{3}$/.test(value);

function voteAmongWords(cell: string, kind: CellKind, values: string[]): number {
  if (kind === "number" || kind === "date") return isYear(cell) ? HINT : -HINT;
  if (isLabelWord(cell) && shareOf(values, isLabelWord) < 0.5) return 2 * HINT;
  const style = styleOf(cell);
  return values.some((value) => styleOf(value) === style) ? 0 : HINT;
}

/** Whether it starts with a capital, is all capitals, or is written as a program's name is. */
const styleOf = remembered((cell) => (cell.includes("_") ? "_" : shapeOf(cell.slice(0, 2)).replace(/[^Aao]/g, "")));

function voteAmongCodes(cell: string, values: string[]): number {
  const stemOf = (code: string): string => /^\D*/.exec(code)?.[0] ?? "";
  const stems = new Set(values.map(stemOf));
  if (stems.has(stemOf(cell)) && values.some((value) => shapeOf(value) === shapeOf(cell))) return -3 * HINT;
  // "Q1" above "R17" and "R18", or "col1" above anything.
  if (isLabelWord(cell) || (stems.size === 1 && !stems.has(stemOf(cell)))) return HINT;
  return values.some((value) => value.length === cell.length) ? -HINT : 0;
}

/** Numbers rise by chance over a few columns, but hardly over this many. */
const MIN_RISING = 8;

const isBareNumber = (cell: string): boolean => /^-?[\d.]+$/.test(cell);

/** Whether a row's numbers are a scale, such as 1, 2, 3 or a list of wavelengths. */
function isSeries({ cells }: Row): boolean {
  const numbers = cells.filter(isBareNumber);
  return numbers.length >= 3 && isSteady(Array.from(numbers, Number));
}

function isSteady(numbers: number[]): boolean {
  const steps = Array.from(numbers.slice(1), (number, at) => number - (numbers[at] as number));
  const first = steps[0] as number;
  if (!steps.every((step) => step * first > 0)) return false;
  const isEven = steps.every((step) => Math.abs(step / first - 1) < 1e-6);
  return numbers.length >= MIN_RISING || (isEven && (numbers.length > 3 || first === 1));
}
