/** Tables that run over page breaks. */

import type { BlockInit, CellInit } from "../../../model/blocks.js";
import { appendSpan, plainText, simplest, spansOf } from "../../../model/inline.js";
import type { Box } from "../matrix.js";
import type { FlowPart } from "./flow.js";
import { heightOf, shareOf } from "./geometry.js";
import { SENTENCE_END, STARTS_SMALL } from "./marks.js";
import { isFigure } from "./tables/figures.js";
import {
  type ColumnPlace,
  columnBoxes,
  headerDepth,
  headerTextsOf,
  matchColumns,
  startsWithData,
  takeLoneRows,
} from "./tables/sequel.js";
import { isTable, type LayoutTable } from "./tables/table.js";

/** A table that the page cut off ends in this lower share of it. Tall rows leave much of a page empty. */
const CUT_OFF_SHARE = 0.45;
/** "Table 2 (continued)", "Continued on next page", "Page 2 of 3" and the like stand between the parts. */
const BETWEEN_PARTS =
  /\bcont(?:inued|inuation|['’]?d\b|\.)|\b(?:fortsetzung|suite|continuaci[oó]n|vervolg|(?:carried|brought) forward)\b|[续續続]|^\P{L}*(?:page|seite)?\P{L}*(?:of|von)?\P{L}*$/iu;
const MAX_BETWEEN_LENGTH = 120;
/** The small print under a table is at most this share of its size. */
const MAX_NOTE_RATIO = 0.95;

/** The table that a page ended with. */
interface OpenTable {
  table: LayoutTable;
  page: number;
  isCutOff: boolean;
  columns: ColumnPlace[];
  /** Of its first part. */
  headerTexts: string[];
  header: CellInit[];
}

/** Follows the tables of one file from page to page. */
export class TableChain {
  #open: OpenTable | undefined;
  /** What the first table of the page in hand goes on from. */
  #sequel: { table: LayoutTable; from: OpenTable; hasHeader: boolean } | undefined;

  /** Finds out whether a page's first table goes on from the page before, and gives it that table's columns. */
  link(parts: FlowPart[], frame: Box, page: number): void {
    const from = this.#open?.page === page - 1 ? this.#open : undefined;
    this.#sequel = from && findSequel(parts, from);
    const last = parts.findLast(isTable);
    const size = last?.cells.at(-1)?.lines[0]?.size ?? 0;
    const isSmallPrint = (part: FlowPart): boolean =>
      !isTable(part) && (part.lines[0]?.size ?? 0) < size * MAX_NOTE_RATIO;
    this.#open = undefined;
    if (!last || !parts.slice(parts.indexOf(last) + 1).every((part) => isBetween(part) || isSmallPrint(part))) return;
    const isCutOff = last.bottom > frame.bottom - CUT_OFF_SHARE * heightOf(frame);
    const earlier = this.#sequel?.table === last ? this.#sequel.from : undefined;
    const columns = columnBoxes(last).map((column, at) => column ?? earlier?.columns[at]);
    const headerTexts = earlier?.headerTexts ?? headerTextsOf(last);
    this.#open = { table: last, page, isCutOff, columns, headerTexts, header: earlier?.header ?? [] };
  }

  /** A table of the page in hand. One that goes on without its header gets a copy, whose places are where it stands. */
  toBlock(table: LayoutTable, cells: CellInit[]): BlockInit {
    const sequel = this.#sequel?.table === table ? this.#sequel : undefined;
    if (sequel && !sequel.hasHeader) {
      const header = sequel.from.header.map((cell) => ({ ...cell }));
      const headerRows = rowCountOf(header);
      return { type: "table", cells: [...header, ...moveDown(cells, headerRows)], headerRows, continued: true };
    }
    const headerRows = headerDepth(table);
    if (this.#open?.table === table) {
      this.#open.header = cells
        .filter(({ row }) => row < headerRows)
        .map((cell) => ({ ...cell, rowSpan: Math.min(cell.rowSpan ?? 1, headerRows - cell.row) }));
    }
    return { type: "table", cells, headerRows, continued: sequel !== undefined };
  }
}

const isBetween = (part: FlowPart): boolean =>
  !isTable(part) &&
  ((part.role !== undefined && part.role !== "caption") ||
    (part.text.length < MAX_BETWEEN_LENGTH && BETWEEN_PARTS.test(part.text)));

function findSequel(
  parts: FlowPart[],
  from: OpenTable,
): { table: LayoutTable; from: OpenTable; hasHeader: boolean } | undefined {
  const at = parts.findIndex((part) => !isBetween(part));
  const first = parts[at];
  if (!first) return undefined;
  if (isTable(first) && first.columnCount === from.columns.length && headerDepth(first) > 0) {
    const texts = headerTextsOf(first);
    const isSame =
      texts.length === from.headerTexts.length &&
      shareOf(
        texts,
        (text, at) => text === from.headerTexts[at] || (BETWEEN_PARTS.test(text) && /\p{L}/u.test(text)),
      ) === 1;
    if (isSame) return { table: first, from, hasHeader: true };
  }
  if (!from.isCutOff) return undefined;
  const table = isTable(first) ? matchColumns(first, from.columns) : takeLoneRows(first.lines, from.columns);
  if (!table || !startsWithData(table, from.table)) return undefined;
  parts[at] = table;
  return { table, from, hasHeader: false };
}

const rowCountOf = (cells: CellInit[]): number =>
  cells.reduce((most, { row, rowSpan = 1 }) => Math.max(most, row + rowSpan), 0);
const moveDown = (cells: CellInit[], rows: number): CellInit[] =>
  cells.map((cell) => ({ ...cell, row: cell.row + rows }));

/** Makes `after` a part of `before`, without its header, if it goes on from it. */
export function joinTables(before: BlockInit, after: BlockInit): boolean {
  if (!("cells" in before && "cells" in after && after.continued)) return false;
  const { headerRows = 1 } = after;
  const last = before.cells.slice(before.cells.findLastIndex(({ row }) => row !== before.cells.at(-1)?.row) + 1);
  const start =
    headerRows +
    Number(
      joinCutRow(
        last,
        after.cells.filter(({ row }) => row === headerRows),
      ),
    );
  const rows = after.cells.filter(({ row }) => row >= start);
  for (const cell of moveDown(rows, rowCountOf(last) - start)) before.cells.push(cell);
  return true;
}

/** Adds `rest` to the cells of `row` if the page break cut through it: it has no label, and a sentence goes on. */
function joinCutRow(row: CellInit[], rest: CellInit[]): boolean {
  const pairs = rest
    .filter(({ text }) => text !== "")
    .map((cell) => ({ cell, above: row.find(({ column }) => column === cell.column) }));
  const fits = pairs.every(({ cell, above }) => above && cell.column > 0 && !isFigure(plainText(cell.text)));
  const goesOn = pairs.some(
    ({ cell, above }) =>
      STARTS_SMALL.test(plainText(cell.text)) &&
      /\s/.test(plainText(above?.text ?? "")) &&
      !SENTENCE_END.test(plainText(above?.text ?? "")),
  );
  if (!fits || !goesOn || rest.some(({ rowSpan = 1 }) => rowSpan > 1)) return false;
  for (const { cell, above } of pairs as { cell: CellInit; above: CellInit }[]) {
    const spans = [...spansOf(above.text)];
    for (const span of [" ", ...spansOf(cell.text)]) appendSpan(spans, span);
    above.text = simplest(spans);
    above.locations &&= [...above.locations, ...(cell.locations ?? [])];
  }
  return true;
}
