import type { Box } from "../../matrix.js";
import { boundsOf } from "../geometry.js";
import type { Line } from "../lines.js";

export interface LayoutCell {
  row: number;
  column: number;
  rowSpan: number;
  columnSpan: number;
  lines: Line[];
}

export interface LayoutTable extends Box {
  /** Only those that have text. */
  cells: LayoutCell[];
  rowCount: number;
  columnCount: number;
  order: number;
}

export const isTable = (item: object): item is LayoutTable => "cells" in item;

/** Leaves out the rows and columns in which no text starts. */
export function makeTable(all: LayoutCell[]): LayoutTable {
  const filled = all.filter((cell) => cell.lines.length > 0);
  const used = (starts: number[]): number[] => [...new Set(starts)].sort((a, b) => a - b);
  const rows = used(filled.map((cell) => cell.row));
  const columns = used(filled.map((cell) => cell.column));
  const rank = (starts: number[], value: number): number => {
    const index = starts.findIndex((start) => start >= value);
    return index === -1 ? starts.length : index;
  };
  const cells = filled.map(({ row, column, rowSpan, columnSpan, lines }) => {
    const top = rank(rows, row);
    const left = rank(columns, column);
    return {
      row: top,
      column: left,
      rowSpan: rowSpan === 1 ? 1 : rank(rows, row + rowSpan) - top,
      columnSpan: columnSpan === 1 ? 1 : rank(columns, column + columnSpan) - left,
      lines,
    };
  });
  const lines = cells.flatMap((cell) => cell.lines);
  const order = lines.reduce((least, line) => Math.min(least, line.order), Infinity);
  return { ...boundsOf(lines), cells, rowCount: rows.length, columnCount: columns.length, order };
}

/** The share of the table's places that have text. */
export function fillOf({ cells, rowCount, columnCount }: LayoutTable): number {
  return cells.reduce((sum, cell) => sum + cell.rowSpan * cell.columnSpan, 0) / (rowCount * columnCount);
}
