import { DocsluiceError, detailOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { cellsOf } from "../../model/grid.js";
import type { Place } from "../../model/locations.js";
import type { OfficeFile } from "../office/file.js";
import { cellName, rowName } from "../table/cell-name.js";
import type { Row } from "../table/header.js";
import { titleOf } from "../table/header.js";
import { rowReadings } from "../table/row-readings.js";
import { fromCellText, withoutStruckMarks, withTildes } from "../table/struck.js";
import type { SheetLayout } from "./layout.js";
import type { WorkbookOptions } from "./options.js";
import { tablesOf } from "./tables.js";

export interface Sheet {
  name: string;
  hidden: boolean;
  /** It must be filled in by the time that the first rows are given. */
  layout?: SheetLayout;
  rows(): AsyncIterable<Row[]>;
  /** What lies over the cells: text boxes, comments, the titles of charts. It is asked for after the rows. */
  overlay(): Promise<BlockInit[]>;
}

export type WorkbookFile = Pick<OfficeFile, "source" | "context" | "warn">;

export interface Workbook {
  file: WorkbookFile;
  sheets: Iterable<Sheet> | AsyncIterable<Sheet>;
  /** The sheets' names, if they are known before their rows are read. */
  names?: string[];
  /** What its options are called in messages. */
  kind: "xlsx" | "ods";
}

/** About what a cell costs in memory beside its text. */
const CELL_BYTES = 16;

export async function* workbookReadings(
  { file, sheets, names, kind }: Workbook,
  options: WorkbookOptions,
): AsyncGenerator<Reading | Iterable<Reading>> {
  const wanted = options.sheets && [options.sheets].flat();
  const checkNames = (all: string[]): void => {
    const missing = wanted?.find((name) => !all.includes(name));
    if (missing === undefined) return;
    const detail = `has no sheet "${missing}". Its sheets are: ${all.join(", ")}.`;
    throw new DocsluiceError("INVALID_OPTION", detail, { source: file.source });
  };
  if (names) checkNames(names);
  const seen: string[] = [];
  let isEmpty = true;
  for await (const sheet of sheets) {
    seen.push(sheet.name);
    if (wanted && !wanted.includes(sheet.name)) continue;
    if (sheet.hidden && !wanted && !options.hiddenSheets) {
      file.warn("HIDDEN_SHEET", `the hidden sheet "${sheet.name}" was skipped. Set ${kind}.hiddenSheets to load it.`);
      continue;
    }
    const metadata = { sheet_name: sheet.name };
    try {
      const blocks: BlockInit[] = [];
      // Rows count on through all the tables of a sheet.
      let nextIndex = 0;
      function* numbered(readings: Iterable<Reading>, firstIndex: number): Generator<Reading> {
        for (const reading of readings) {
          isEmpty = false;
          nextIndex = firstIndex + (reading.metadata.row_index as number) + 1;
          reading.metadata.row_index = nextIndex - 1;
          yield reading;
        }
      }
      for await (const { title, titleRows, header, batches } of tablesOf(sheet.rows(), options)) {
        if (options.split === "sheet") {
          const locations = titleRows.map((row) => ({
            ...placeOf(sheet.name, rowName(row.cells, row.line)),
            text: withoutStruckMarks(titleOf([row])),
          }));
          blocks.push(
            { type: "paragraph", text: fromCellText(title), locations },
            await asTable(file, sheet.name, batches, header),
          );
          continue;
        }
        const table = {
          source: file.source,
          sheet: sheet.name,
          batches,
          metadata: title ? { ...metadata, table_title: withTildes(title) } : metadata,
        };
        const firstIndex = nextIndex;
        for await (const batch of rowReadings(table, { ...options, header }, file.context))
          yield numbered(batch, firstIndex);
      }
      for (const block of await sheet.overlay()) blocks.push(block);
      if (blocks.length === 0) continue;
      isEmpty = false;
      yield { blocks: [{ type: "heading", level: 2, text: sheet.name }, ...blocks], metadata };
    } catch (error) {
      if (!(error instanceof DocsluiceError) || error.code !== "INVALID_OPTION") throw error;
      const detail = `the sheet "${sheet.name}" ${detailOf(error)} Set ${kind}.sheets to choose the sheets.`;
      throw new DocsluiceError(error.code, detail, { source: file.source });
    }
  }
  checkNames(seen);
  if (isEmpty) file.warn("NO_TEXT", "has no text.");
}

/** Without the columns that are empty throughout. */
async function asTable(
  file: WorkbookFile,
  sheet: string,
  batches: AsyncIterable<Row[]>,
  header: boolean | string[],
): Promise<BlockInit> {
  const { limits } = file.context;
  // A header that the options give, or that is made up, stands in no row.
  const table: Row[] = Array.isArray(header) ? [{ cells: header, line: 0 }] : [];
  let size = 0;
  for await (const batch of batches) {
    for (const row of batch) {
      table.push(row);
      for (const cell of row.cells) size += CELL_BYTES + cell.length;
    }
    if (size > limits.maxBlobBytes) throw limitExceeded(file.source, "a sheet as one document", "maxBlobBytes", limits);
  }
  const used: boolean[] = [];
  for (const { cells } of table) for (const [column, cell] of cells.entries()) used[column] ||= cell !== "";
  // A Markdown table must have a header, so its columns are named as a row's are.
  if (header === false) table.unshift({ cells: used.map((_, column) => `column_${column + 1}`), line: 0 });
  const shown = table.map(({ cells }) => cells.filter((_, column) => used[column]).map(fromCellText));
  if (!file.context.structure) return { type: "table", rows: shown };
  const columns = used.flatMap((isUsed, column) => (isUsed ? column : []));
  const cells = cellsOf({ type: "table", rows: shown });
  for (const cell of cells) {
    const { line } = table[cell.row] as Row;
    if (line > 0) cell.locations = [placeOf(sheet, cellName(columns[cell.column] as number, line))];
  }
  return { type: "table", cells };
}

const placeOf = (sheet: string, cells: string): Place => ({ type: "cells", sheet, cells });

export function commentBlock(sheet: string, cell: string, author: string, text: string): BlockInit {
  // Excel starts a note with its author's name.
  const words = author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text;
  return {
    type: "paragraph",
    text: `Comment on ${cell}${author && ` by ${author}`}: ${words.trim()}`,
    role: "comment",
    locations: [placeOf(sheet, cell)],
  };
}
