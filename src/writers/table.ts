import type { Cell, Inline, TableInit } from "../model/blocks.js";
import { cellsOf, rowsOf } from "../model/grid.js";
import { standingText } from "../model/inline.js";
import type { Location, Range } from "../model/locations.js";
import { placeAt } from "./anchors.js";
import { oneLine } from "./markdown-inline.js";
import { styledText, type WriterOptions } from "./style.js";

/** Short rows are padded for the eye, until that makes a table this many times as large. */
const MAX_PADDING_FACTOR = 8;

export interface WrittenTable {
  text: string;
  /** The text in each place, as it was written. */
  grid: string[][];
  /** Where the first cell of each row starts. An empty row is left out, and has none. */
  rowStarts: (number | undefined)[];
  /** How much stands between two cells. */
  separator: number;
}

const isFilled = (row: string[]): boolean => row.some((cell) => cell !== "");

export function writeTable(table: TableInit, options: WriterOptions): WrittenTable {
  if (options.format === "markdown") return pipeTable(table, options);
  const grid = rowsOf(table).map((row) => row.map((cell) => oneLine(standingText(cell)).replaceAll("\t", " ")));
  let text = "";
  const rowStarts = grid.map((row) => {
    if (!isFilled(row)) return undefined;
    const start = text === "" ? 0 : text.length + 1;
    text += (text === "" ? "" : "\n") + row.join("\t").trimEnd();
    return start;
  });
  return { text, grid, rowStarts, separator: 1 };
}

function pipeTable(table: TableInit, options: WriterOptions): WrittenTable {
  const grid = rowsOf(table).map((row) => row.map((cell) => pipeCell(cell, options)));
  const filled = grid.filter(isFilled);
  const width = filled.reduce((most, row) => Math.max(most, row.length), 0);
  // Only the header must be of full width. Padding every row would let one wide row multiply the output.
  const isRagged = filled.reduce((sum, row) => sum + row.length, 0) * MAX_PADDING_FACTOR < width * filled.length;
  const header = (row: string[]): string => `${line(row, width)}\n|${" --- |".repeat(width)}`;
  // A Markdown table must have a header, so one that has none gets an empty one.
  let text = table.headerRows === 0 && width > 0 ? header([""]) : "";
  const rowStarts = grid.map((row) => {
    if (!isFilled(row)) return undefined;
    const start = text === "" ? 2 : text.length + 3;
    text += text === "" ? header(row) : `\n${line(row, isRagged ? row.length : width)}`;
    return start;
  });
  return { text, grid, rowStarts, separator: 3 };
}

const line = (row: string[], width: number): string => `| ${row.join(" | ")} |${"  |".repeat(width - row.length)}`;

function pipeCell(cell: Inline, options: WriterOptions): string {
  const text = styledText(cell, options, "cell");
  return /[|\n]/.test(text) ? text.replaceAll("|", "\\|").replace(/\n+/g, "<br>") : text;
}

interface PlacedTable {
  headerRows: number;
  cells: Cell[];
  locations: Location[];
}

/** The cells of a table that was written at `offset`. Rows are numbered as they were written, without the empty ones. */
export function placeTable(
  table: TableInit,
  { text, grid, rowStarts, separator }: WrittenTable,
  offset: number,
): PlacedTable {
  const ranges = grid.map((row, at) => {
    let start = rowStarts[at];
    return row.map((cell): Range | undefined => {
      if (start === undefined) return undefined;
      // Empty cells at the end of a line of plain text are trimmed away.
      const from = offset + Math.min(start, (rowStarts[at + 1] ?? text.length + 1) - 1);
      start += cell.length + separator;
      return [from, from + cell.length];
    });
  });
  const rowsAbove = [0];
  for (const start of rowStarts) rowsAbove.push((rowsAbove.at(-1) as number) + Number(start !== undefined));
  const written = (row: number): number => rowsAbove[Math.min(row, grid.length)] as number;

  const cells: Cell[] = [];
  const locations: Location[] = [];
  let headerRows = table.headerRows ?? 1;
  for (const { row, column, rowSpan = 1, columnSpan = 1, text, locations: places } of cellsOf(table)) {
    const range = ranges[row]?.[column];
    if (!range) continue;
    cells.push({ row: written(row), column, rowSpan: written(row + rowSpan) - written(row), columnSpan, text, range });
    // A label that is merged down from the first row shows how deep the header is.
    if (row === 0 && table.headerRows === undefined && rowSpan * 2 <= grid.length)
      headerRows = Math.max(headerRows, rowSpan);
    // Each copy of a merged cell has its place.
    for (let down = row; places && down < row + rowSpan; down++) {
      for (const copy of ranges[down]?.slice(column, column + columnSpan) ?? []) {
        if (copy && copy[0] < copy[1]) for (const place of places) locations.push(placeAt(place, copy[0], copy[1]));
      }
    }
  }
  locations.sort((a, b) => a.range[0] - b.range[0]);
  return { headerRows: headerRows === 0 ? 0 : Math.max(1, written(headerRows)), cells, locations };
}

/** The cells of a table that stands in a Markdown file, found by their own text. */
export function placeVerbatimTable(table: TableInit, text: string, offset: number): PlacedTable {
  const lines = text.split("\n");
  let [row, lineStart, at] = [0, 0, 0];
  const cells = cellsOf(table).map(({ row: own, column, text: inline, verbatim = "" }): Cell => {
    // The line of dashes follows the first row.
    for (; row < own + Number(own > 0); at = lineStart) lineStart += (lines[row++]?.length ?? 0) + 1;
    const start = Math.max(at, text.indexOf(verbatim, at));
    at = start + verbatim.length;
    return { row: own, column, rowSpan: 1, columnSpan: 1, text: inline, range: [offset + start, offset + at] };
  });
  return { headerRows: 1, cells, locations: [] };
}
