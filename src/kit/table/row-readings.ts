import { type Context, warning } from "../../core/context.js";
import { mapped } from "../../core/iterables.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import type { LocationInit } from "../../model/locations.js";
import { rowName } from "./cell-name.js";
import type { RowTable, TablePart } from "./finder.js";
import { lineOf } from "./forms.js";
import type { TableOptions } from "./options.js";
import { columnsWhere, hasGap, type Row } from "./row.js";
import { placeOfRow, RowLabeller, type RowSource } from "./row-labeller.js";
import { fromCellText, withoutStruckMarks } from "./struck.js";

interface TableInProgress {
  labeller: RowLabeller;
  /** The named columns that no row has had a value in. */
  unused: number[];
  hasRows: boolean;
}

/** A reading for each row and for each text between tables, in batches. Each is made as it is used. */
export async function* rowReadings(
  batches: AsyncIterable<TablePart[]>,
  origin: RowSource,
  options: TableOptions,
  context: Context,
): AsyncGenerator<Iterable<Reading>> {
  const tables = new TablesInProgress(origin, options, context);
  for await (const parts of batches) {
    for (const part of parts) {
      if (part.type === "doubt") warnOfDoubt(part, origin, context);
      else yield part.type === "text" ? [textReading(part.rows, origin, context)] : tables.read(part.table, part.rows);
    }
  }
  yield tables.leftovers();
}

class TablesInProgress {
  readonly #known = new WeakMap<RowTable, TableInProgress>();
  /** The tables that have no rows so far, or empty columns. */
  readonly #unfinished = new Map<RowTable, TableInProgress>();
  /** Rows count on through all the tables. */
  #rowIndex = 0;

  constructor(
    private readonly origin: RowSource,
    private readonly options: TableOptions,
    private readonly context: Context,
  ) {}

  read(table: RowTable, rows: Row[]): Iterable<Reading> {
    const progress = this.#known.get(table) ?? this.#begin(table);
    progress.hasRows ||= rows.length > 0;
    progress.unused = progress.unused.filter((at) => !rows.some(({ cells }) => cells[at]));
    if (progress.hasRows && progress.unused.length === 0) this.#unfinished.delete(table);
    return mapped(rows, (row) => progress.labeller.read(row, this.#rowIndex++));
  }

  *leftovers(): Generator<Reading> {
    const { origin, options, context } = this;
    for (const [{ title, header, names = [] }, { hasRows, unused }] of this.#unfinished) {
      if (!hasRows && origin.sheet === undefined && this.#rowIndex === 0) {
        context.warn(
          warning("NO_TEXT", origin.source, "has a header and no rows. If that line is data, set header: false."),
        );
      } else if (!hasRows && header.length > 0) {
        // In a sheet, a lone row is as likely a note as a header, so it is kept as it stands.
        yield textReading([...title, ...header], origin, context);
      } else if (unused.length > 0 && !options.contentColumns && options.header === undefined) {
        const cells = names.map((name, at) => (unused.includes(at) ? name : ""));
        const write = (): string => `Empty columns: ${cells.filter(Boolean).join(", ")}`;
        yield textReading([{ cells, line: (header.at(-1) as Row).line }], origin, context, write);
      }
    }
  }

  #begin(table: RowTable): TableInProgress {
    const { origin, options, context } = this;
    const { title, header, names = [] } = table;
    const isInTitle = (at: number): boolean =>
      title.some(({ cells, line }) => cells[at] && line === header.at(-1)?.line);
    const isWatched = origin.sheet !== undefined && header.length > 0;
    const unused = isWatched ? columnsWhere(names, (name, at) => name && !isInTitle(at)) : [];
    const progress = { labeller: new RowLabeller(table, origin, options, context), unused, hasRows: false };
    this.#known.set(table, progress);
    this.#unfinished.set(table, progress);
    return progress;
  }
}

export function warnOfDoubt(
  { row, takenFor }: TablePart & { type: "doubt" },
  origin: RowSource,
  context: Context,
): void {
  const detail =
    takenFor === "header"
      ? "was taken for the header, but it looks like data. If so, set header: false; if not, header: true."
      : "was taken for data, but it may be a header. To say which row is, set header to true, false or the names.";
  context.warn(warning("HEADER_GUESSED", origin.source, `${placeOfRow(origin, row)} ${detail}`));
}

/** A paragraph for each group of rows between empty ones, with a line for each row. */
export function textBlocks(rows: Row[], { sheet }: RowSource, context: Context, write = lineOf): BlockInit[] {
  const groups: Row[][] = [];
  rows.forEach((row, at) => {
    if (at === 0 || hasGap(rows[at - 1], row)) groups.push([]);
    groups.at(-1)?.push(row);
  });
  const locate = (row: Row): LocationInit => {
    const text = withoutStruckMarks(write(row));
    if (sheet !== undefined) return { type: "cells", sheet, cells: rowName(row.cells, row.line), text };
    return { type: "lines", start: row.line, end: row.lastLine ?? row.line, text };
  };
  return Array.from(groups, (group) => ({
    type: "paragraph",
    text: fromCellText(Array.from(group, (row) => write(row)).join("\n")),
    locations: context.structure ? group.map(locate) : undefined,
  }));
}

function textReading(rows: Row[], origin: RowSource, context: Context, write = lineOf): Reading {
  const paragraphs = textBlocks(rows, origin, context, write) as (BlockInit & { type: "paragraph" })[];
  const isPlain = paragraphs.every(({ text }) => typeof text === "string");
  return {
    blocks: paragraphs.map((block) => ({ ...block, verbatim: block.text })),
    metadata: { ...origin.metadata?.(), ...(rows.every(({ hidden }) => hidden) && { hidden: true }) },
    format: isPlain ? "text" : undefined,
  };
}
