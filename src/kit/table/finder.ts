import { hasAmount, isProse } from "./cell-kinds.js";
import { ColumnNames } from "./column-names.js";
import { hasField, pairsOf, titleOf } from "./forms.js";
import { findHead, type TableHead } from "./header.js";
import type { TableOptions } from "./options.js";
import { Profile } from "./profile.js";
import { type CellRange, isWide, marginOf, type Row } from "./row.js";
import { joinHeader } from "./stacked-header.js";
import { TableEnd } from "./table-end.js";
import { findStart, type StartHints } from "./table-start.js";

/** How many rows a decision is made from. No more are held back. */
export const WINDOW_ROWS = 64;
/** A title goes with every row, so a longer text above a table is a document of its own. */
const MAX_TITLE_LENGTH = 1000;
/** Text is given out once it has this many rows. */
const MAX_TEXT_ROWS = 1000;

export interface RowTable {
  title: Row[];
  /** The rows that its names come from. */
  header: Row[];
  /** None for a table without a header. */
  names: string[] | undefined;
}

export type TablePart =
  /** The first part of each table comes even if it has no rows. */
  | { type: "rows"; table: RowTable; rows: Row[] }
  /** `isTitle` says that the table that follows has it as its title too. */
  | { type: "text"; rows: Row[]; isTitle?: boolean }
  | { type: "doubt"; row: Row; takenFor: "header" | "data" };

/** A range that the workbook calls a table, or has put a filter on. */
interface DeclaredTable extends CellRange {
  /** Whether its first row is its header. */
  hasHeader: boolean;
  /** A filter's range says where a header is, but rows and columns are often added beyond it. */
  isFilter?: boolean;
}

/** What a workbook says about where the headers of a sheet are. */
export interface SheetHints {
  tables: DeclaredTable[];
  /** How many rows stay in view at the top. */
  frozenRows: number;
}

/** Takes rows as they stream by, and says what each is part of. How they are cut into batches makes no difference. */
export interface PartFinder {
  /** No rows means that there are no more. */
  push(rows: Row[] | undefined): TablePart[];
}

/** Finds the tables among the rows of a CSV file or a sheet, from the top down, and the text around them. */
export class TableFinder implements PartFinder {
  #rows: Row[] = [];
  #at = 0;
  #parts: TablePart[] = [];
  #text: Row[] = [];
  #open: { table: RowTable; end: TableEnd | undefined; last: Row | undefined; sureUntil: number } | undefined;
  /** By the line that they start at. */
  readonly #declared = new Map<number, DeclaredTable[]>();

  /** Without `sheet`, the rows are those of a CSV file. */
  constructor(
    private readonly options: TableOptions,
    private readonly sheet?: SheetHints,
    private readonly isOneColumn = false,
  ) {
    for (const range of sheet?.tables ?? [])
      this.#declared.set(range.top, [...(this.#declared.get(range.top) ?? []), range]);
  }

  push(rows: Row[] | undefined): TablePart[] {
    const isLast = rows === undefined;
    if (rows) this.#rows = this.#at === this.#rows.length ? rows : this.#rows.slice(this.#at).concat(rows);
    if (rows) this.#at = 0;
    for (this.#takePlainRows(); this.#at < this.#rows.length; this.#takePlainRows()) {
      const left = this.#rows.length - this.#at;
      if (!isLast && left <= WINDOW_ROWS) break;
      const window = this.#rows.slice(this.#at, this.#at + WINDOW_ROWS);
      if (this.#open) this.#goOn(window, left <= WINDOW_ROWS);
      else this.#start(window, left <= WINDOW_ROWS);
      if (this.#text.length >= MAX_TEXT_ROWS) this.#giveText();
    }
    if (isLast) this.#giveText();
    return this.#parts.splice(0);
  }

  #takePlainRows(): void {
    const open = this.#open;
    if (!open) return;
    const rows = this.#rows;
    const { end, sureUntil } = open;
    const mayBeDeclared = this.#declared.size > 0;
    let { last } = open;
    let at = end ? this.#at : rows.length;
    for (; end && at < rows.length; at++) {
      const row = rows[at] as Row;
      if (last && mayBeDeclared && this.#rangeAt(row)) break;
      if (last && row.line > sureUntil && !end.isPlain(row, last)) break;
      last = row;
    }
    this.#takeRows(at - this.#at);
  }

  #takeRows(count: number): void {
    if (!this.#open || count === 0) return;
    const { table } = this.#open;
    const rows = this.#take(count);
    const part = this.#parts.at(-1);
    if (part?.type === "rows" && part.table === table && count < WINDOW_ROWS) part.rows.push(...rows);
    else this.#parts.push({ type: "rows", table, rows });
  }

  #take(count: number): Row[] {
    const rows = this.#rows.slice(this.#at, this.#at + count);
    this.#at += count;
    if (this.#open) this.#open.last = rows.at(-1) ?? this.#open.last;
    return rows;
  }

  #rangeAt({ line, cells }: Row): DeclaredTable | undefined {
    return this.#declared.get(line)?.find(({ left, right }) => cells.slice(left, right + 1).some(Boolean));
  }

  #declaredIn(window: Row[]): StartHints["declared"] {
    const at = this.#declared.size === 0 ? -1 : window.findIndex((row) => this.#rangeAt(row));
    return at === -1 ? undefined : { at, hasHeader: this.#rangeAt(window[at] as Row)?.hasHeader ?? true };
  }

  #goOn(window: Row[], isWhole: boolean): void {
    const { end, last } = this.#open as { end: TableEnd; last: Row };
    const verdict = end.judge(window, last, isWhole, this.#declaredIn(window)?.at);
    if (verdict.doubt) this.#parts.push({ type: "doubt", row: verdict.doubt, takenFor: "data" });
    this.#takeRows(verdict.rows ?? 0);
    this.#text.push(...this.#take(verdict.notes ?? 0));
    this.#take(verdict.repeats ?? 0);
    if (!verdict.ends) return;
    this.#giveText();
    this.#open = undefined;
  }

  #start(window: Row[], isWhole: boolean): void {
    const { header, contentColumns, metadataColumns } = this.options;
    if (header !== undefined) {
      const rows = this.#take(header === true ? 1 : 0);
      this.#begin({ title: [], header: rows, names: Array.isArray(header) ? header : rows[0]?.cells }, undefined, 0);
      return;
    }
    const frozenRows = this.sheet?.frozenRows ?? 0;
    const frozen = window.findLastIndex((row) => row.line <= frozenRows && isWide(row));
    const hints = {
      isSheet: !!this.sheet,
      isOneColumn: this.isOneColumn,
      isWhole,
      declared: this.#declaredIn(window),
      frozen: frozen === -1 ? undefined : frozen,
    };
    const wanted = contentColumns || metadataColumns ? [contentColumns ?? [], metadataColumns ?? []].flat() : [];
    const found = findStart(window, hints);
    const head = wanted.length > 0 ? withColumns(wanted, window, found, isWhole) : found;
    if (typeof head === "number") {
      this.#text.push(...this.#take(head));
      return;
    }
    this.#text.push(...this.#take(head.start));
    const rows = this.#take(head.end - head.start);
    const names = rows.length > 0 ? joinHeader(rows) : undefined;
    if (head.inDoubt)
      this.#parts.push({ type: "doubt", row: window[head.start] as Row, takenFor: names ? "header" : "data" });
    const title = [...this.#takeTitle(), ...strayCells(rows, head.body)];
    const top = window.slice(head.start, Math.max(head.end, head.start + 1)).find((row) => this.#rangeAt(row));
    const range = top && this.#rangeAt(top);
    // Columns that are asked for by name are those of one table.
    const end = wanted.length > 0 ? undefined : new TableEnd(rows, names ?? [], head.body);
    this.#begin({ title, header: rows, names }, end, range && !range.isFilter ? range.bottom : 0);
  }

  #begin(table: RowTable, end: TableEnd | undefined, sureUntil: number): void {
    this.#open = { table, end, last: undefined, sureUntil };
    this.#parts.push({ type: "rows", table, rows: [] });
  }

  #takeTitle(): Row[] {
    const rows = this.#text;
    if (titleOf(rows).length > MAX_TITLE_LENGTH) {
      this.#giveText();
      return [];
    }
    this.#text = [];
    // The fields above an invoice's items are worth finding by themselves.
    const isForm = this.sheet && rows.filter((row) => hasField(row) || pairsOf(row).length > 0).length > 1;
    if (isForm) this.#parts.push({ type: "text", rows, isTitle: true });
    return rows;
  }

  #giveText(): void {
    if (this.#text.length > 0) this.#parts.push({ type: "text", rows: this.#text });
    this.#text = [];
  }
}

/** The names of columns that the caller asks for say which row the header is, if the one that was found lacks them. */
function withColumns(wanted: string[], rows: Row[], found: TableHead | number, isWhole: boolean): TableHead | number {
  const hasAll = (cells: string[]): boolean => {
    const { all } = new ColumnNames(cells);
    return wanted.every((name) => all.includes(name));
  };
  const header = typeof found === "number" ? [] : rows.slice(found.start, found.end);
  if (header.length > 0 && (header.some(({ cells }) => hasAll(cells)) || hasAll(joinHeader(header)))) return found;
  const at = wanted.every((name) => /^column_\d+$/.test(name)) ? -1 : rows.findIndex(({ cells }) => hasAll(cells));
  if (at !== -1)
    return {
      start: at,
      end: at + 1,
      votes: { label: 0, data: 0 },
      inDoubt: false,
      body: new Profile(rows.slice(at + 1)),
    };
  return isWhole && found === rows.length ? findHead(rows) : found;
}

/** What stands in a header's row, but beside the table and above nothing, such as the date of a report. */
function strayCells(header: Row[], { used, rows }: Profile): Row[] {
  const first = used[0] ?? 0;
  const last = used.at(-1) ?? Infinity;
  if (header.every(({ cells }) => marginOf(cells) >= first && cells.length <= last + 1)) return [];
  return header.flatMap((row) => {
    const isStray = (cell: string, at: number): boolean => {
      if (rows.length === 0 || (at >= first && at <= last)) return false;
      const isDetached = (at < first ? row.cells.slice(at, first) : row.cells.slice(last + 1, at)).includes("");
      return isDetached || isProse(cell) || cell.includes(": ") || hasAmount({ ...row, cells: [cell] });
    };
    const cells = row.cells.map((cell, at) => (cell && isStray(cell, at) ? cell : ""));
    return cells.some(Boolean) ? [{ ...row, cells }] : [];
  });
}

/** The parts of rows that come in batches. The rows that were read are given out even if reading on fails. */
export async function* findParts(
  batches: AsyncIterable<Row[]>,
  makeFinder: () => PartFinder,
): AsyncGenerator<TablePart[]> {
  let finder: PartFinder | undefined;
  let count = 0;
  try {
    for await (const rows of batches) {
      finder ??= makeFinder();
      count += rows.length;
      yield finder.push(rows);
    }
  } catch (error) {
    if (finder && count > 1) yield finder.push(undefined);
    throw error;
  }
  if (finder) yield finder.push(undefined);
}
