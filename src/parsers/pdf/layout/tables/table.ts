import type { Box } from "../../matrix.js";
import { boundsOf, expand } from "../geometry.js";
import type { Line } from "../lines.js";
import { isAmount, isSign, isValue, joinSigns } from "./figures.js";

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
  /** If the page shows how many there are. */
  headerRows?: number;
  order: number;
}

export interface FoundTable {
  table: LayoutTable;
  /** The lines that went into it. */
  lines: Line[];
}

export const WORD = /\p{L}{3}|[\u3040-\ud7a3]/u;

export const isTable = (item: object): item is LayoutTable => "cells" in item;

export const textOf = ({ lines }: LayoutCell): string =>
  lines.length === 1 ? (lines[0] as Line).text : lines.map((line) => line.text).join(" ");

export function columnsOf({ cells, columnCount }: LayoutTable): LayoutCell[][] {
  const columns = Array.from({ length: columnCount }, (): LayoutCell[] => []);
  for (const cell of cells) columns[cell.column]?.push(cell);
  return columns;
}

/** Gives signs to their figures, and leaves out the rows and columns that have no text of their own. */
export function makeTable(all: LayoutCell[], headerRows?: number): LayoutTable {
  const sorted = all.filter((cell) => cell.lines.length > 0).sort((a, b) => a.row - b.row || a.column - b.column);
  const filled = withoutSignCells(sorted);
  const rows = [...new Set(filled.map((cell) => cell.row))];
  const columns = usedColumns(filled);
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
  for (const cell of cells) if (cell.rowSpan * cell.columnSpan > 1) unmergeFigure(cell, cells);
  const lines = expand(cells, (cell) => cell.lines);
  const order = lines.reduce((least, line) => Math.min(least, line.order), Infinity);
  const { left, top, right, bottom } = boundsOf(lines);
  return { left, top, right, bottom, cells, rowCount: rows.length, columnCount: columns.length, headerRows, order };
}

/** Statements give `$`, `)` and `%` cells of their own, to line the digits up. */
function withoutSignCells(cells: LayoutCell[]): LayoutCell[] {
  if (!cells.some(({ lines }) => isSign((lines[0] as Line).text))) return cells;
  const kept: LayoutCell[] = [];
  for (let start = 0, end = 1; start < cells.length; start = end++) {
    while (cells[end]?.row === cells[start]?.row) end++;
    const row = cells.slice(start, end);
    const single = row.filter(({ lines }) => lines.length === 1);
    const joined = joinSigns(single.map(({ lines }) => lines[0] as Line));
    const owners = new Map(
      joined.map((line) => {
        const parts = single.filter(({ lines }) => line.runs.includes(lines[0]?.runs[0] as Line["runs"][number]));
        return [parts.find((cell) => !isSign(textOf(cell))) ?? parts[0], line];
      }),
    );
    for (const cell of row) {
      const line = owners.get(cell);
      const { column, rowSpan, columnSpan } = cell;
      if (line) kept.push({ row: cell.row, column, rowSpan, columnSpan, lines: [line] });
      else if (cell.lines.length > 1) kept.push(cell);
    }
  }
  return kept;
}

/** A column in which only merged cells start is none, if each of them covers another. */
function usedColumns(cells: LayoutCell[]): number[] {
  const used = new Set<number>();
  for (const { column, columnSpan } of cells.toSorted((a, b) => a.columnSpan - b.columnSpan)) {
    if (columnSpan === 1 || ![...used].some((other) => other >= column && other < column + columnSpan))
      used.add(column);
  }
  return [...used].sort((a, b) => a - b);
}

/** A merged cell is written in each of its places. That suits a label, but a figure would be counted twice. */
function unmergeFigure(cell: LayoutCell, cells: LayoutCell[]): void {
  const text = textOf(cell);
  const isLabel = cell.row === 0 || cell.column === 0;
  if (!(isLabel ? isAmount(text) : isValue(text))) return;
  const { right } = boundsOf(cell.lines);
  const distanceOf = (other: LayoutCell): number => Math.abs(boundsOf(other.lines).right - right);
  const [nearest] = cells
    .filter(
      ({ column, columnSpan }) => columnSpan === 1 && column >= cell.column && column < cell.column + cell.columnSpan,
    )
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  Object.assign(cell, { column: nearest?.column ?? cell.column, rowSpan: 1, columnSpan: 1 });
}

/** The share of the table's places that have text. */
export function fillOf({ cells, rowCount, columnCount }: LayoutTable): number {
  return cells.reduce((sum, cell) => sum + cell.rowSpan * cell.columnSpan, 0) / (rowCount * columnCount);
}
