import { type Limits, limitExceeded } from "../core/limits.js";
import type { CellInit, Inline, TableInit } from "./blocks.js";
import type { LocationInit } from "./locations.js";

export interface GridCell {
  text: Inline;
  /** How many columns it covers. Default: 1. */
  columnSpan?: number;
  /** How many rows it covers, up to the table's last. Default: 1. */
  rowSpan?: number;
  locations?: LocationInit[];
}

/** A longer cell is prose and not a label, so it is written once. Copies would let a small file fill the memory. */
export const MAX_REPEATED_LENGTH = 200;
/** A copy counts as one cell for each so many characters, so that the limit bounds memory too. */
const CHARACTERS_PER_CELL = 32;

/** Counts added cells, each of `length` characters, and throws past `limits.maxTableCells`. */
export type CellMeter = (cells: number, length?: number) => void;

/** Give one meter to all the tables of a document, or many tables could each use up the limit. */
export function cellMeter(source: string, limits: Limits): CellMeter {
  let added = 0;
  return (cells, length = 0) => {
    added += cells * Math.max(1, Math.ceil(length / CHARACTERS_PER_CELL));
    if (added <= limits.maxTableCells) return;
    throw limitExceeded(source, "the count of cells that spans and repeats add", "maxTableCells", limits);
  };
}

/** Gives cells their places, as HTML does: a row does not list the places that a span from above covers. */
export function placeCells(rows: readonly (readonly GridCell[])[], charge: CellMeter): CellInit[] {
  const placed: CellInit[] = [];
  const taken: boolean[][] = rows.map(() => []);
  rows.forEach((cells, row) => {
    const here = taken[row] as boolean[];
    const standsAlone = cells.length === 1 && here.length === 0;
    let column = 0;
    for (const cell of cells) {
      while (here[column]) column++;
      const { text, locations } = cell;
      const columnSpan = wholeSpan(cell.columnSpan);
      const rowSpan = Math.min(wholeSpan(cell.rowSpan), rows.length - row);
      if (columnSpan * rowSpan > 1) charge(columnSpan * rowSpan - 1, lengthOf(copyOf(text, standsAlone)));
      for (let down = 0; down < rowSpan; down++) {
        const covered = taken[row + down] as boolean[];
        // The gap that a span leaves to its left in the rows below is cells too.
        charge(Math.max(0, column - covered.length));
        for (let across = 0; across < columnSpan; across++) covered[column + across] = true;
      }
      placed.push({ row, column, rowSpan, columnSpan, text, locations });
      column += columnSpan;
    }
  });
  return placed;
}

/**
 * The text in each place of a table. Markdown has no spans, so a merged cell is repeated in each place that it
 * covers, which keeps every row and column readable alone. A cell that has a row to itself is written once.
 */
export function rowsOf(table: TableInit): Inline[][] {
  if ("rows" in table) return table.rows;
  const { cells } = table;
  const grid: (Inline | undefined)[][] = [];
  const rowAt = (row: number): (Inline | undefined)[] => (grid[row] ??= []);
  cells.forEach(({ row, column, rowSpan = 1, columnSpan = 1, text }, at) => {
    if (rowSpan * columnSpan > 1) {
      const copy = copyOf(text, rowAt(row).length === 0 && cells[at + 1]?.row !== row);
      for (let down = 0; down < rowSpan; down++) {
        for (let across = 0; across < columnSpan; across++) rowAt(row + down)[column + across] ??= copy;
      }
    }
    rowAt(row)[column] = text;
  });
  for (let row = 0; row < grid.length; row++) {
    const places = rowAt(row);
    for (let column = 0; column < places.length; column++) places[column] ??= "";
  }
  return grid as Inline[][];
}

export function cellsOf(table: TableInit): CellInit[] {
  return "cells" in table
    ? table.cells
    : table.rows.flatMap((texts, row) => texts.map((text, column) => ({ row, column, text })));
}

const copyOf = (text: Inline, standsAlone: boolean): Inline =>
  standsAlone || lengthOf(text) > MAX_REPEATED_LENGTH ? "" : text;

const wholeSpan = (span = 1): number => (span >= 1 ? Math.floor(Math.min(span, Number.MAX_SAFE_INTEGER)) : 1);

function lengthOf(text: Inline): number {
  if (typeof text === "string") return text.length;
  let length = 0;
  for (const span of text) {
    if (typeof span === "string") length += span.length;
    else if (span.type === "footnote") length += span.label.length;
    else length += lengthOf(span.text) + (span.type === "link" ? span.url.length : 0);
  }
  return length;
}
