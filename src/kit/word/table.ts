import type { BlockInit, Inline } from "../../model/blocks.js";
import type { GridCell } from "../../model/grid.js";
import { hasText } from "../../model/inline.js";
import type { OfficeFile } from "../office/file.js";

/** Word keeps a cell for each place that a merge covers, and marks it. */
export interface CellMerge {
  joinsAbove?: boolean;
  joinsLeft?: boolean;
}

export interface WordRow {
  columnsBefore: number;
  isHeader: boolean;
  cells: (CellMerge & { text: Inline; columnSpan: number })[];
}

export function wordTable(file: OfficeFile, rows: WordRow[]): BlockInit {
  /** The cells of the row above, by their first column. */
  let above = new Map<number, GridCell>();
  const grid = rows.map((row) => {
    let column = row.columnsBefore;
    const cells: GridCell[] = column > 0 ? [{ text: "", columnSpan: column }] : [];
    const here = new Map<number, GridCell>();
    for (const { text, columnSpan, joinsAbove, joinsLeft } of row.cells) {
      const upper = above.get(column);
      const left = cells.at(-1);
      if (upper?.columnSpan === columnSpan && joinsAbove && !hasText(text)) {
        upper.rowSpan = (upper.rowSpan ?? 1) + 1;
        here.set(column, upper);
      } else if (left && joinsLeft && !hasText(text)) left.columnSpan = (left.columnSpan ?? 1) + columnSpan;
      else {
        const cell = { text, columnSpan };
        cells.push(cell);
        here.set(column, cell);
      }
      column += columnSpan;
    }
    above = here;
    return cells;
  });
  return file.table(
    grid,
    rows.findIndex((row) => !row.isHeader),
  );
}

/** Edges that are no further apart, in twentieths of a point, were meant to be one. It is a cell's usual padding. */
const SAME_EDGE = 115;

/**
 * DOC and RTF have no columns, only the edges of each row's cells, from the left of the first to the right of the last.
 * This gives the column at which each edge lies.
 */
export function columnsOfEdges(rows: number[][]): number[][] {
  // Rows of equal length line up, however their cells were dragged.
  if (rows.every((edges) => edges.length === rows[0]?.length)) return rows.map((edges) => edges.map((_, at) => at));
  /** For each edge, the left edge of the narrowest cell that ends there. */
  const nearestLeft = new Map<number, number>();
  for (const edges of rows) {
    edges.forEach((edge, at) => {
      const left = edges[at - 1] ?? -Infinity;
      nearestLeft.set(edge, Math.max(nearestLeft.get(edge) ?? -Infinity, left < edge ? left : -Infinity));
    });
  }
  const columns = new Map<number, number>();
  let [column, start] = [-1, -Infinity];
  for (const [edge, left] of [...nearestLeft].sort((a, b) => a[0] - b[0])) {
    // The two edges of one cell stay apart, however narrow it is.
    if (edge - start > SAME_EDGE || left >= start) [column, start] = [column + 1, edge];
    columns.set(edge, column);
  }
  return rows.map((edges) => edges.map((edge) => columns.get(edge) as number));
}
