import type { Context } from "../../core/context.js";
import { limitExceeded } from "../../core/limits.js";
import type { BlockInit, CellInit, Inline } from "../../model/blocks.js";
import { cellsOf } from "../../model/grid.js";
import { cellName } from "./cell-name.js";
import type { RowTable, TablePart } from "./finder.js";
import { columnsWhere, type Row, usedColumns } from "./row.js";
import type { RowSource } from "./row-labeller.js";
import { textBlocks, warnOfDoubt } from "./row-readings.js";
import { fromCellText } from "./struck.js";

/** About what a cell costs in memory beside its text. */
const CELL_BYTES = 16;

/** A whole sheet or CSV file as its tables and the paragraphs around them. */
export async function tableBlocks(
  batches: AsyncIterable<TablePart[]>,
  origin: RowSource,
  context: Context,
): Promise<BlockInit[]> {
  const { limits } = context;
  const pieces = new Pieces();
  for await (const parts of batches) {
    for (const part of parts) {
      if (part.type === "doubt") warnOfDoubt(part, origin, context);
      else pieces.add(part);
    }
    if (pieces.bytes > limits.maxBlobBytes) {
      const what = `${origin.sheet === undefined ? "a table" : "a sheet"} as one document`;
      throw limitExceeded(origin.source, what, "maxBlobBytes", limits);
    }
  }
  return pieces.blocks(origin, context);
}

/** The tables and texts of a sheet, each with all its rows. */
class Pieces {
  bytes = 0;
  /** In the order in which they start. A text is its own key. */
  readonly #rows = new Map<RowTable | Row[], Row[]>();

  add(part: Exclude<TablePart, { type: "doubt" }>): void {
    if (part.type === "text" && part.isTitle) return;
    const key = part.type === "text" ? part.rows : part.table;
    const rows = this.#rows.get(key) ?? [];
    this.#rows.set(key, rows);
    for (const row of part.rows) {
      rows.push(row);
      this.bytes += row.cells.reduce((sum, cell) => sum + CELL_BYTES + cell.length, 0);
    }
  }

  blocks(origin: RowSource, context: Context): BlockInit[] {
    const blocks: BlockInit[] = [];
    this.#rows.forEach((rows, table) => {
      const isText = Array.isArray(table);
      const text = isText ? rows : table.title.filter(({ line }) => !table.header.some((row) => row.line === line));
      if (text.length > 0) for (const block of textBlocks(text, origin, context)) blocks.push(block);
      if (!isText) blocks.push(tableBlock(table, rows, origin.sheet, context));
    });
    return blocks;
  }
}

/** Without the columns that are empty throughout. */
function tableBlock({ names, header }: RowTable, rows: Row[], sheet: string | undefined, context: Context): BlockInit {
  const used = usedColumns(names ? [{ cells: names, line: 0 }].concat(rows) : rows);
  // A Markdown table must have a header, so its columns are named as a row's are. Such a header stands in no row.
  const top: Row = {
    cells: names ?? Array.from(used, (_, column) => `column_${column + 1}`),
    line: header.at(-1)?.line ?? 0,
  };
  const table = [top].concat(rows);
  const shown: Inline[][] = [];
  for (const { cells } of table) shown.push(shownCells(cells, used));
  if (!context.structure) return { type: "table", rows: shown };
  return {
    type: "table",
    cells: located(cellsOf({ type: "table", rows: shown }), table, header, columnsWhere(used), sheet),
  };
}

function shownCells(cells: string[], used: boolean[]): Inline[] {
  const shown: Inline[] = [];
  for (let at = 0; at < cells.length; at++) if (used[at]) shown.push(fromCellText(cells[at] as string));
  return shown;
}

/** `table` and `columns` say which row and column of the file each cell is from. */
function located(
  cells: CellInit[],
  table: Row[],
  header: Row[],
  columns: number[],
  sheet: string | undefined,
): CellInit[] {
  for (const cell of cells) {
    const column = columns[cell.column] as number;
    const { line, lastLine = line } =
      (cell.row === 0 && header.findLast((row) => row.cells[column])) || (table[cell.row] as Row);
    if (line > 0)
      cell.locations = [
        sheet === undefined
          ? { type: "lines", start: line, end: lastLine }
          : { type: "cells", sheet, cells: cellName(column, line) },
      ];
  }
  return cells;
}
