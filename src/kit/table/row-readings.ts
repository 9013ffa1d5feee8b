import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import { addField } from "../../core/metadata.js";
import { plural } from "../../core/text.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import type { LocationInit } from "../../model/locations.js";
import { cellName, rowName } from "./cell-name.js";
import { ColumnNames, extentOf, findHeader, HEADER_SAMPLE_ROWS, looksLikeData, type Row, titleOf } from "./header.js";
import type { TableOptions } from "./options.js";
import { fromCellText, withoutStruckMarks, withTildes } from "./struck.js";

export interface RowSource {
  source: string;
  /** The rows in batches, because a promise for each row costs more than the row does. */
  batches: AsyncIterable<Row[]>;
  /** Keys for every document, such as `sheet_name`. */
  metadata?: Metadata;

  /** The sheet that it is on. Without one, it is a file of lines, each of which should fit the header. */
  sheet?: string;
}

/** A reading for each row, as `name: Ada, age: 36`, in batches. Each is made as it is used. */
export async function* rowReadings(
  table: RowSource,
  options: TableOptions,
  context: Context,
): AsyncGenerator<Iterable<Reading>> {
  let reader: RowLabeller | undefined;
  for await (const batch of withFullFirstBatch(table.batches)) {
    reader ??= new RowLabeller(batch.splice(0, headerRowCount(batch, options)), batch, table, options, context);
    yield reader.readings(batch);
  }
  const leftover = reader?.finish();
  if (leftover) yield [leftover];
}

/** Gathers enough rows to find the header in. They are given out even if reading on fails. */
async function* withFullFirstBatch(batches: AsyncIterable<Row[]>): AsyncGenerator<Row[]> {
  let first: Row[] | undefined = [];
  try {
    for await (const batch of batches) {
      const ready: Row[] = first ? first.concat(batch) : batch;
      first = first && ready.length < HEADER_SAMPLE_ROWS ? ready : undefined;
      if (!first) yield ready;
    }
  } catch (error) {
    if (first && first.length > 1) yield first;
    throw error;
  }
  if (first?.length) yield first;
}

function headerRowCount(rows: Row[], { header }: TableOptions): number {
  if (header === undefined) return findHeader(rows.slice(0, HEADER_SAMPLE_ROWS)) + 1;
  return header === true ? 1 : 0;
}

class RowLabeller {
  readonly #names: ColumnNames;
  readonly #header: string[];
  readonly #metadata: Metadata;
  readonly #contentColumns: number[] | undefined;
  readonly #metadataColumns: number[];
  /** Empty cells at the header's end name no columns, so a row may have them or not. */
  readonly #leastCells: number;
  /** What stands before each column's value, made once. */
  readonly #labels: string[] = [];
  #rowIndex = 0;

  /** `top` is the title rows and then the header. */
  constructor(
    private readonly top: Row[],
    firstRows: Row[],
    private readonly table: RowSource,
    options: TableOptions,
    private readonly context: Context,
  ) {
    const given = Array.isArray(options.header) ? options.header : undefined;
    this.#header = top.at(-1)?.cells ?? given ?? firstRows[0]?.cells.map(() => "") ?? [];
    this.#leastCells = extentOf(this.#header);
    this.#names = new ColumnNames(this.#header.map(withTildes));
    this.#metadata =
      top.length > 1
        ? { ...table.metadata, table_title: withTildes(titleOf(top.slice(0, -1))) }
        : { ...table.metadata };
    this.#contentColumns = options.contentColumns && this.#findColumns(options.contentColumns);
    this.#metadataColumns = this.#findColumns(options.metadataColumns ?? []);
    const header = top.at(-1);
    if (table.sheet === undefined && options.header === undefined && header && looksLikeData(header, firstRows[0])) {
      const detail =
        "was taken for the header, but it looks like data. If so, set header: false; if not, header: true.";
      this.#warn("HEADER_GUESSED", `${this.#place(header)} ${detail}`);
    }
  }

  *readings(rows: Row[]): Generator<Reading> {
    for (const row of rows) {
      const reading = this.#read(row);
      if (reading) yield reading;
    }
  }

  #read(row: Row): Reading | undefined {
    const { cells } = row;
    if (this.table.sheet === undefined && cells.length !== this.#header.length) this.#warnIfRagged(row);
    const metadata: Metadata = { row_index: this.#rowIndex++, ...this.#metadata };
    for (const column of this.#metadataColumns) {
      if (cells[column]) addField(metadata, this.#names.at(column), withTildes(cells[column]));
    }
    const { sheet } = this.table;
    const locations: LocationInit[] | undefined = this.context.structure ? [] : undefined;
    let text = "";
    const count = (this.#contentColumns ?? cells).length;
    for (let at = 0; at < count; at++) {
      const column = this.#contentColumns?.[at] ?? at;
      if (!cells[column] || (!this.#contentColumns && this.#metadataColumns.includes(column))) continue;
      this.#labels[column] ??= `, ${this.#names.at(column)}: `;
      const labelled = (text ? this.#labels[column] : `${this.#names.at(column)}: `) + cells[column];
      if (locations && sheet !== undefined) {
        const words = withoutStruckMarks(text ? labelled.slice(2) : labelled);
        locations.push({ type: "cells", sheet, cells: cellName(column, row.line), text: words });
      }
      text += labelled;
    }
    if (sheet === undefined) locations?.push({ type: "lines", start: row.line, end: row.lastLine ?? row.line });
    if (text) return this.#reading(text, metadata, locations);
    this.#warn("NO_TEXT", `${this.#place(row)} has nothing in its content columns and was skipped.`);
    return undefined;
  }

  /** In a sheet, a lone row is as likely a note as a header, so it is kept as it stands. */
  finish(): Reading | undefined {
    if (this.#rowIndex > 0) return undefined;
    const { sheet, metadata } = this.table;
    if (sheet !== undefined) {
      const locations = this.top.map(
        ({ cells, line }): LocationInit => ({ type: "cells", sheet, cells: rowName(cells, line) }),
      );
      return this.#reading(titleOf(this.top), { row_index: 0, ...metadata }, locations);
    }
    this.#warn("NO_TEXT", "has a header and no rows. If that line is data, set header: false.");
    return undefined;
  }

  #reading(text: string, metadata: Metadata, locations: LocationInit[] | undefined): Reading {
    const inline = this.table.sheet === undefined ? text : fromCellText(text);
    const blocks: BlockInit[] = [{ type: "paragraph", text: inline, verbatim: inline, locations }];
    return { blocks, metadata, format: typeof inline === "string" ? "text" : undefined };
  }

  #findColumns(wanted: string | string[]): number[] {
    return [wanted].flat().map((name) => {
      const column = this.#names.all.indexOf(name);
      if (column !== -1) return column;
      const detail = `has no column "${name}". Its columns are: ${this.#names.all.join(", ")}.`;
      throw new DocsluiceError("INVALID_OPTION", detail, { source: this.table.source });
    });
  }

  #warnIfRagged(row: Row): void {
    if (row.cells.length >= this.#leastCells && extentOf(row.cells) <= this.#header.length) return;
    const counts = `${plural(row.cells.length, "cell")} where the header has ${this.#header.length}`;
    this.#warn("RAGGED_ROW", `${this.#place(row)} has ${counts}. Every cell was kept.`);
  }

  #place(row: Row): string {
    return `${this.table.sheet === undefined ? "line" : "row"} ${row.line}`;
  }

  #warn(code: string, detail: string): void {
    this.context.warn(warning(code, this.table.source, detail));
  }
}
