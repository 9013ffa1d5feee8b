import type { Context } from "../../core/context.js";
import { limitExceeded } from "../../core/limits.js";
import type { BlockInit } from "../../model/blocks.js";
import { cellsOf } from "../../model/grid.js";
import { cellName } from "./cell-name.js";
import type { RowTable, TablePart } from "./finder.js";
import type { Row } from "./row.js";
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
  /** In the order in which they start. A text is its own key. */
  const pieces = new Map<RowTable | Row[], Row[]>();
  let size = 0;
  for await (const parts of batches) {
    for (const part of parts) {
      if (part.type === "doubt") warnOfDoubt(part, origin, context);
      if (part.type === "doubt" || (part.type === "text" && part.isTitle)) continue;
      const key = part.type === "text" ? part.rows : part.table;
      const rows = pieces.get(key) ?? [];
      pieces.set(key, rows);
      for (const row of part.rows) {
        rows.push(row);
        for (const cell of row.cells) size += CELL_BYTES + cell.length;
      }
    }
    if (size > limits.maxBlobBytes)
      throw limitExceeded(
        origin.source,
        `${origin.sheet === undefined ? "a table" : "a sheet"} as one document`,
        "maxBlobBytes",
        limits,
      );
  }
  return [...pieces].flatMap(([table, rows]) => {
    if (Array.isArray(table)) return textBlocks(rows, origin, context);
    const title = table.title.filter(({ line }) => !table.header.some((row) => row.line === line));
    return [...textBlocks(title, origin, context), tableBlock(table, rows, origin.sheet, context)];
  });
}

/** Without the columns that are empty throughout. */
function tableBlock({ names, header }: RowTable, rows: Row[], sheet: string | undefined, context: Context): BlockInit {
  const used = names?.map(Boolean) ?? [];
  for (const { cells } of rows) for (const [column, cell] of cells.entries()) used[column] ||= cell !== "";
  // A Markdown table must have a header, so its columns are named as a row's are. Such a header stands in no row.
  const top = { cells: names ?? used.map((_, column) => `column_${column + 1}`), line: header.at(-1)?.line ?? 0 };
  const table = [top, ...rows];
  const shown = table.map(({ cells }) => cells.filter((_, column) => used[column]).map(fromCellText));
  if (!context.structure) return { type: "table", rows: shown };
  const columns = used.flatMap((isUsed, column) => (isUsed ? column : []));
  const cells = cellsOf({ type: "table", rows: shown });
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
  return { type: "table", cells };
}
