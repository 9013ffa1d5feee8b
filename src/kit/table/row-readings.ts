import { type Context, warning } from "../../core/context.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import type { LocationInit } from "../../model/locations.js";
import { rowName } from "./cell-name.js";
import type { RowTable, TablePart } from "./finder.js";
import { lineOf } from "./forms.js";
import type { TableOptions } from "./options.js";
import { hasGap, type Row } from "./row.js";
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
  const isSheet = origin.sheet !== undefined;
  const known = new WeakMap<RowTable, TableInProgress>();
  /** The tables that have no rows so far, or empty columns. */
  const unfinished = new Map<RowTable, TableInProgress>();
  // Rows count on through all the tables.
  let rowIndex = 0;

  function begin(table: RowTable): TableInProgress {
    const { title, header, names = [] } = table;
    const isInTitle = (at: number): boolean =>
      title.some(({ cells, line }) => cells[at] && line === header.at(-1)?.line);
    const unused = isSheet && header.length > 0 ? names.flatMap((name, at) => (name && !isInTitle(at) ? at : [])) : [];
    const progress = { labeller: new RowLabeller(table, origin, options, context), unused, hasRows: false };
    known.set(table, progress);
    unfinished.set(table, progress);
    return progress;
  }

  function* read(parts: TablePart[]): Generator<Reading> {
    for (const part of parts) {
      if (part.type === "doubt") warnOfDoubt(part, origin, context);
      else if (part.type === "text") yield textReading(part.rows, origin, context);
      else {
        const progress = known.get(part.table) ?? begin(part.table);
        progress.hasRows ||= part.rows.length > 0;
        progress.unused = progress.unused.filter((at) => !part.rows.some(({ cells }) => cells[at]));
        if (progress.hasRows && progress.unused.length === 0) unfinished.delete(part.table);
        for (const row of part.rows) {
          const reading = progress.labeller.read(row, rowIndex++);
          if (reading) yield reading;
        }
      }
    }
  }

  function* leftovers(): Generator<Reading> {
    for (const [{ title, header, names = [] }, { hasRows, unused }] of unfinished) {
      if (!hasRows && !isSheet && rowIndex === 0) {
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

  for await (const parts of batches) if (parts.length > 0) yield read(parts);
  yield leftovers();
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
  return groups.map((group) => ({
    type: "paragraph",
    text: fromCellText(group.map(write).join("\n")),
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
