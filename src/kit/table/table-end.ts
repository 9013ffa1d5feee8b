import { hasAmount, isComment, isFigure, isProse, isUnit, kindOf } from "./cell-kinds.js";
import { hasField } from "./forms.js";
import { findHead, type TableHead } from "./header.js";
import { isLabelWord } from "./label-words.js";
import type { Profile } from "./profile.js";
import {
  columnsWhere,
  extentOf,
  filledCells,
  hasGap,
  isDoubleSpaced,
  isSame,
  isWide,
  marginOf,
  type Row,
  shareOf,
} from "./row.js";
import { joinHeader, MAX_HEADER_ROWS } from "./stacked-header.js";

/** What the rows at hand are: first `rows` of the table, then `notes`, then `repeats` of its header. */
interface RowVerdict {
  rows?: number;
  notes?: number;
  repeats?: number;
  /** Whether something else starts after them. */
  ends?: boolean;
  /** A row among them that may be the header of another table. */
  doubt?: Row;
}

const NOTE_MARK =
  /^(?:(?:notes?|sources?|key|quelle|hinweis|fuente|nota)\s*\d?\s*[:：]|notes?$|[*†©]|\(?\d\d?[.)]\s+\p{L}|\[\w\]\s)/iu;
/** How many rows show what the table below a header is like. */
const PROBE_ROWS = 12;
/** A table that keeps raising false alarms is searched only where a gap or a title speaks for a new one. */
const MAX_FALSE_ALARMS = 50;

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

/** Where a second header may start among the first rows, so that what lies below it has no say about the first. */
export function roughEnd(rows: Row[], from = 0): number | undefined {
  let hasFigures = false;
  let widest = 0;
  let wideRows = 0;
  const spaced = isDoubleSpaced(rows);
  for (let at = from; at < rows.length - 1; at++) {
    const row = rows[at] as Row;
    if (!isWide(row)) continue;
    const extent = extentOf(row.cells);
    const before = rows[at - 1] as Row;
    const hasOwn = hasAmount(row);
    if (!hasOwn && wideRows > 0 && (hasFigures || (wideRows > 1 && extent > widest))) {
      const below = labelsOverFigures(row, rows.slice(at + 1, at + 1 + MAX_HEADER_ROWS));
      const isApart = (!spaced && hasGap(before, row)) || !isWide(before) || hasField(before);
      const isNamed = shareOf(filledCells(row), isLabelWord) >= 0.5;
      // Of several pairs of words, only the last can be a header.
      const after = rows[at + 1] as Row;
      if (!isApart && extent === 2 && isWide(after) && !hasAmount(after) && !after.cells.some(isUnit)) continue;
      if ((below > 0 || isNamed) && (isApart || extent !== extentOf(before.cells) || below > 1)) return at;
    }
    hasFigures ||= hasOwn;
    widest = Math.max(widest, extent);
    wideRows++;
  }
  return undefined;
}

/** How many of a row's cells stand over figures, in the first of the rows below in which any does. */
function labelsOverFigures({ cells }: Row, below: Row[]): number {
  for (const other of below) {
    const { length } = columnsWhere(cells, (cell, at) => isFigure(other.cells[at]) && kindOf(cell) !== "missing");
    if (length > 0) return length;
  }
  return 0;
}

/** Watches the rows of a table for its end: notes below it, or another table. */
export class TableEnd {
  readonly #margin: number;
  readonly #width: number;
  /** A column that nearly every row has a figure in, or else the last that is always filled. */
  readonly #sentinel: number;
  readonly #hasFigures: boolean;
  readonly #isDoubleSpaced: boolean;
  #falseAlarms = 0;
  #inNotes = false;

  constructor(
    private readonly header: Row[],
    private readonly names: string[],
    private readonly body: Profile,
  ) {
    const fullest = (columns: number[]): number | undefined =>
      columns.toSorted((a, b) => body.valuesAt(a).length - body.valuesAt(b).length).at(-1);
    this.#margin = body.used.find((at) => body.valuesAt(at).length * 2 >= body.rows.length) ?? 0;
    this.#width = Math.max(extentOf(names), (body.used.at(-1) ?? 0) + 1);
    const figures = body.figures.filter((at) => shareOf(body.valuesAt(at), (value) => /\d.?$/.test(value)) > 0.5);
    this.#hasFigures = figures.length > 0;
    this.#sentinel = fullest(this.#hasFigures ? figures : body.used) ?? 0;
    this.#isDoubleSpaced = isDoubleSpaced(body.rows);
  }

  /** A quick test that nearly every row of a table passes. */
  isPlain(row: Row, before: Row): boolean {
    const { cells } = row;
    const cell = cells[this.#sentinel];
    if (!cell || !cells[this.#margin] || this.#inNotes || this.#isApart(before, row)) return false;
    if (!this.#hasFigures)
      return cells.length === before.cells.length && cell !== this.header.at(-1)?.cells[this.#sentinel];
    const isFigureLike = isDigit(cell.charCodeAt(cell.length - 1)) || isDigit(cell.charCodeAt(cell.length - 2));
    return isFigureLike && cells.length === before.cells.length && cell !== this.names[this.#sentinel];
  }

  /** `ahead` starts with the row in question. `declared` is the one of them that the workbook starts a table at. */
  judge(ahead: Row[], before: Row, isLast: boolean, declared: number | undefined): RowVerdict {
    const isRepeat = (row: Row): boolean => this.header.some(({ cells }) => isSame(cells, row.cells));
    if (declared !== 0 && !this.#inNotes && this.body.used.length > 1 && isRepeat(ahead[0] as Row)) {
      const repeats = this.header.every((row, at) => isSame(row.cells, ahead[at]?.cells ?? []))
        ? this.header.length
        : 0;
      if (repeats > 0) return { repeats };
    }
    let count = 0;
    for (; count < ahead.length; count++) {
      const row = ahead[count] as Row;
      if (isWide(row) || count === declared) {
        const isApart = count > 0 || this.#inNotes || marginOf(row.cells) >= this.#width || this.#isApart(before, row);
        const starts = count === declared || (isRepeat(row) && isApart) || this.#startsTable(ahead, count, isApart);
        if (starts === true)
          return { ...this.#split(ahead.slice(0, this.#titleStart(ahead, count, before)), before), ends: true };
        if (starts === "maybe") return { rows: count + 1, doubt: row };
      }
      if (!this.#isNoteLike(row)) break;
    }
    if (count === ahead.length && (isLast || this.#inNotes || this.#isSurelyNote(ahead[0] as Row))) {
      const verdict = this.#split(ahead, before);
      this.#inNotes = !!verdict.notes;
      return verdict;
    }
    // The table goes on, so these head its groups or are sparse rows, unless they say otherwise.
    const first = ahead[0] as Row;
    const isAside =
      count > 0 &&
      (this.#inNotes || (this.#isSurelyNote(first) && (isComment(first) || isProse(filledCells(first)[0] as string))));
    this.#inNotes = false;
    return isAside ? { notes: 1 } : { rows: Math.max(1, count) };
  }

  #isApart(before: Row, row: Row): boolean {
    return row.line > (before.lastLine ?? before.line) + (this.#isDoubleSpaced ? 2 : 1);
  }

  /** The last group of lines before a header is its title. Those before it are notes on the table above. */
  #titleStart(ahead: Row[], header: number, before: Row): number {
    let start = Math.max(0, header - 1);
    while (start > 0 && !hasGap(ahead[start - 1], ahead[start])) start--;
    const isAttached = start === 0 && !hasGap(before, ahead[0]) && hasGap(ahead[header - 1], ahead[header]);
    return isAttached || NOTE_MARK.test(filledCells(ahead[start] as Row)[0] as string) ? header : start;
  }

  /** Of the narrow rows at a table's end, the notes start at a gap or at the first that is surely one. */
  #split(rows: Row[], before: Row): RowVerdict {
    const isSparse = this.body.used.length === 1;
    const first = this.#inNotes
      ? 0
      : rows.findIndex(
          (row, at) => (!isSparse && this.#isApart(rows[at - 1] ?? before, row)) || this.#isSurelyNote(row),
        );
    return first === -1 ? { rows: rows.length } : { rows: first, notes: rows.length - first };
  }

  #isNoteLike(row: Row): boolean {
    const { body } = this;
    const filled = filledCells(row);
    if (isComment(row) && this.#misfits(row, 0) && row.cells.length !== this.names.length) return true;
    if (filled.length === 1) return !isFigure(filled[0]) || this.#misfits(row, marginOf(row.cells));
    if (filled.length > 2) return hasField(row) && filled.length * 2 <= body.used.length;
    const first = marginOf(row.cells);
    const last = extentOf(row.cells) - 1;
    // "Subtotal" in the column of prices is no price.
    if (this.#misfits(row, first) && first > this.#margin) return true;
    const fitsFigures = isFigure(row.cells[last]) && body.kindAt(last) === kindOf(row.cells[last]);
    return (
      !fitsFigures &&
      (hasField(row) ||
        (body.used.length > 3 && body.figures.length > 0 && !body.rows.some((other) => filledCells(other).length <= 2)))
    );
  }

  #isSurelyNote(row: Row): boolean {
    const column = marginOf(row.cells);
    const cell = row.cells[column] as string;
    const values = this.body.valuesAt(column);
    const isLike = (test: (text: string) => boolean): boolean => test(cell) && !values.some(test);
    if (isLike((text) => NOTE_MARK.test(text)) || isLike((text) => /^(?:# |\/\/ )|:$/.test(text))) return true;
    if (this.body.used.length === 1) return this.#misfits(row, column) && isProse(cell);
    return (
      (this.#misfits(row, column) && values.length > 0) ||
      (column <= this.#margin && isLike(isProse) && values.every((value) => value.length * 2 < cell.length))
    );
  }

  /** Whether a cell is a word among figures, or lies outside the table. */
  #misfits({ cells }: Row, column: number): boolean {
    const kind = kindOf(cells[column]);
    const wanted = this.body.kindAt(column);
    if (wanted === "missing") return !this.names[column];
    return (
      (wanted === "number" || wanted === "date") && kind !== wanted && kind !== "missing" && !isFigure(cells[column])
    );
  }

  #startsTable(ahead: Row[], at: number, isApart: boolean): boolean | "maybe" {
    const row = ahead[at] as Row;
    if (at + 1 >= ahead.length || (!isApart && (hasAmount(row) || this.#falseAlarms > MAX_FALSE_ALARMS))) return false;
    const old = this.body.vote(row);
    const isStranger = (other: Row): boolean =>
      shareOf(columnsWhere(other.cells), (column) => this.#misfits(other, column)) >= 0.5;
    if (old.data >= 1 && old.data >= old.label && !isStranger(row)) return false;
    const probe = ahead.slice(at, at + PROBE_ROWS);
    const rows = probe.slice(0, roughEnd(probe));
    const head = findHead(rows);
    const starts =
      head.end > head.start &&
      head.start === 0 &&
      !head.inDoubt &&
      head.body.rows.length > 0 &&
      this.#weigh(rows, head, isApart, at > 0);
    if (!starts) this.#falseAlarms++;
    // Whatever they are, rows that contradict the columns must not have their labels.
    const block = rows.slice(0, 3);
    return starts !== true &&
      isApart &&
      block.length > 1 &&
      !this.#isNoteLike(row) &&
      block.every((other) => isWide(other) && isStranger(other))
      ? true
      : starts;
  }

  /** Weighs a header against the chance that it is a row of this table which lacks its figures. */
  #weigh(rows: Row[], { end, body, votes }: TableHead, isApart: boolean, isTitled: boolean): boolean | "maybe" {
    const names = joinHeader(rows.slice(0, end));
    const header = { ...(rows[end - 1] as Row), cells: names };
    // A row that heads a group within one table leaves columns unnamed.
    if (votes.data >= 1 || shareOf(body.used.slice(1), (column) => names[column]) < 0.75) return false;
    const words = body.wordsOverFigures(header);
    const known = shareOf(filledCells(header), (name) => isLabelWord(name) || this.names.includes(name));
    const extent = extentOf(names);
    const isWider = extent > this.#width || marginOf(names) < Math.min(this.#margin, Math.max(0, marginOf(this.names)));
    const isNarrower =
      body.used.at(-1) === extent - 1 &&
      this.body.used.some(
        (column) => (column >= extent || column < (body.used[0] as number)) && this.body.isAlwaysFilled(column),
      );
    const isOtherKind =
      body.used.some(
        (column) =>
          this.body.kindAt(column) !== "missing" &&
          this.body.figures.includes(column) !== body.figures.includes(column),
      ) ||
      body.figures.some(
        (column) => this.body.figures.includes(column) && this.body.kindAt(column) !== body.kindAt(column),
      );
    const differs = isWider || isNarrower || isOtherKind;
    if (words === 0) {
      if (!isApart) return known === 1 && (isWider || isNarrower);
      return (
        known === 1 ||
        (known >= 0.5 && (differs || isTitled)) ||
        (differs && (isTitled || isWider || (body.rows.length > 1 && votes.label > 0)))
      );
    }
    if (!isApart) return known === 1 || (differs && (known >= 0.5 || words > 1 || isWider));
    if (differs || known >= 0.5) return true;
    const goesOn = body.used.some(
      (column) =>
        body.kindAt(column) === "text" &&
        body.valuesAt(column).some((value) => this.body.valuesAt(column).includes(value)),
    );
    if (goesOn && words === 1) return false;
    return isTitled || words > 1 || "maybe";
  }
}
