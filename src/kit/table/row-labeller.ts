import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { addField, type Metadata } from "../../core/metadata.js";
import { plural } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import type { LocationInit } from "../../model/locations.js";
import { cellName } from "./cell-name.js";
import { ColumnNames } from "./column-names.js";
import type { RowTable } from "./finder.js";
import { titleOf } from "./forms.js";
import type { TableOptions } from "./options.js";
import { extentOf, type Row } from "./row.js";
import { fromCellText, withoutStruckMarks, withTildes } from "./struck.js";

export interface RowSource {
  source: string;
  /** Keys for every document, such as `sheet_name`. A file's `encoding` may be learned on the way. */
  metadata?(): Metadata | undefined;
  /** The sheet that it is on. Without one, it is a file of lines, each of which should fit the header. */
  sheet?: string;
  /** What else to do about a column that it lacks. */
  advice?: string;
}

export const placeOfRow = ({ sheet }: RowSource, { line }: Row): string =>
  sheet === undefined ? `line ${line}` : `row ${line} of the sheet "${sheet}"`;

/** Writes the rows of one table as `name: Ada, age: 36`. */
export class RowLabeller {
  readonly #names: ColumnNames;
  readonly #title: string;
  readonly #contentColumns: number[] | undefined;
  readonly #metadataColumns: number[];
  /** How many cells a line should have. Without a header, the first row says. */
  #width: number | undefined;
  /** Empty cells at the header's end name no columns, so a row may have them or not. */
  readonly #leastCells: number;
  /** What stands before each column's value, at the start of the text and further on. Each is made once. */
  readonly #firstLabels: string[] = [];
  readonly #labels: string[] = [];

  constructor(
    private readonly table: RowTable,
    private readonly origin: RowSource,
    options: TableOptions,
    private readonly context: Context,
  ) {
    const { names, title } = table;
    this.#width = names?.length;
    this.#leastCells = extentOf(names ?? []);
    this.#names = new ColumnNames(names?.map(withTildes) ?? []);
    this.#title = withTildes(titleOf(title));
    this.#contentColumns = options.contentColumns && this.#findColumns(options.contentColumns);
    this.#metadataColumns = this.#findColumns(options.metadataColumns ?? []);
  }

  read(row: Row, index: number): Reading | undefined {
    const { cells } = row;
    const { sheet } = this.origin;
    if (sheet === undefined && cells.length !== this.#width) this.#warnIfRagged(row);
    const common = this.origin.metadata?.();
    const metadata: Metadata = common ? { row_index: index, ...common } : { row_index: index };
    if (this.#title) metadata.table_title = this.#title;
    if (row.hidden) metadata.hidden = true;
    const chosen = this.#contentColumns;
    const setAside = this.#metadataColumns;
    for (const column of setAside) {
      if (cells[column]) addField(metadata, this.#names.at(column), withTildes(cells[column]));
    }
    const locations: LocationInit[] | undefined = this.context.structure ? [] : undefined;
    let text = "";
    const count = (chosen ?? cells).length;
    for (let at = 0; at < count; at++) {
      const column = chosen ? (chosen[at] as number) : at;
      const cell = cells[column];
      if (!cell || (!chosen && setAside.length > 0 && setAside.includes(column))) continue;
      if (column >= this.#labels.length) this.#addLabels(column);
      if (locations && sheet !== undefined) {
        const words = withoutStruckMarks(this.#firstLabels[column] + cell);
        locations.push({ type: "cells", sheet, cells: cellName(column, row.line), text: words });
      }
      text = text === "" ? this.#firstLabels[column] + cell : text + this.#labels[column] + cell;
    }
    if (sheet === undefined) locations?.push({ type: "lines", start: row.line, end: row.lastLine ?? row.line });
    if (text === "") {
      this.#warn("NO_TEXT", row, "has nothing in its content columns and was skipped.");
      return undefined;
    }
    const inline = sheet === undefined ? text : fromCellText(text);
    const format = typeof inline === "string" ? "text" : undefined;
    return { blocks: [{ type: "paragraph", text: inline, verbatim: inline, locations }], metadata, format };
  }

  #addLabels(last: number): void {
    for (let column = this.#labels.length; column <= last; column++) {
      this.#firstLabels.push(`${this.#names.at(column)}: `);
      this.#labels.push(`, ${this.#names.at(column)}: `);
    }
  }

  #findColumns(wanted: string | string[]): number[] {
    const { header, names } = this.table;
    // Under a header of several rows, a column also answers to its name in one of them.
    const lists = [this.#names, ...header.toReversed().map(({ cells }) => new ColumnNames(cells))];
    return [wanted].flat().map((name) => {
      const column = lists.map(({ all }) => all.indexOf(name)).find((at) => at !== -1);
      if (column !== undefined) return column;
      const number = names ? undefined : /^column_([1-9]\d{0,3})$/.exec(name)?.[1];
      if (number) return Number(number) - 1;
      const known = names ? this.#names.all.join(", ") : "column_1, column_2 and so on";
      const { sheet, advice = "" } = this.origin;
      const detail = `${sheet === undefined ? "" : `the sheet "${sheet}" `}has no column "${name}". Its columns are: ${known}.${advice}`;
      throw new DocsluiceError("INVALID_OPTION", detail, { source: this.origin.source });
    });
  }

  #warnIfRagged(row: Row): void {
    this.#width ??= row.cells.length;
    if (row.cells.length >= this.#leastCells && extentOf(row.cells) <= this.#width) return;
    const counts = `${plural(row.cells.length, "cell")} where the ${this.table.names ? "header" : "first row"} has ${this.#width}`;
    this.#warn("RAGGED_ROW", row, `has ${counts}. Every cell was kept.`);
  }

  #warn(code: string, row: Row, detail: string): void {
    const place = `${this.origin.sheet === undefined ? "line" : "row"} ${row.line}`;
    this.context.warn(warning(code, this.origin.source, `${place} ${detail}`));
  }
}
