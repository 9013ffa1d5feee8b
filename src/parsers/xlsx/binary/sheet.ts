import { damagedFile } from "../../../kit/compound/damage.js";
import type { Package } from "../../../kit/office/package.js";
import { Relationships } from "../../../kit/office/relationships.js";
import {
  booleanText,
  type CellFont,
  errorText,
  shownValue,
  tidyCellText,
  unpackNumber,
  withRuns,
} from "../../../kit/sheet/binary-cells.js";
import type { CellFormat } from "../../../kit/sheet/cell-formats.js";
import type { SheetLayout } from "../../../kit/sheet/layout.js";
import { type CellRange, MAX_COLUMNS, Merges, putCell } from "../../../kit/sheet/merges.js";
import { commentBlock } from "../../../kit/sheet/readings.js";
import { cellName } from "../../../kit/table/cell-name.js";
import type { Row } from "../../../kit/table/row.js";
import type { BlockInit } from "../../../model/blocks.js";
import { eachRecord, endOfString, streamRecords, stringAt, wideRangeOf } from "./records.js";

export interface BinaryTables {
  strings: string[];
  fonts: CellFont[];
  formatOf(style: number): CellFormat;
}

const ROW = 0;
const CELL = { packed: 2, error: 3, boolean: 4, number: 5, text: 6, sharedText: 7, richText: 62 };
const FORMULA = { text: 8, number: 9, boolean: 10, error: 11 };
/** A short cell is the one after the last, and leaves out its column. Its type is that of a full one, plus `offset`. */
const SHORT_CELLS = { first: 12, last: 18, offset: 11 };
const LAYOUT = { columns: 60, pane: 151, filter: 161, merge: 176, table: 343 };
const COMMENT = { author: 632, start: 635, text: 637 };
const FLAG = { hiddenRow: 0x10, hiddenColumn: 1, frozen: 3 };

export function richText(body: Buffer, at: number, fonts: CellFont[]): string {
  const runs = [];
  const end = endOfString(body, at + 1);
  for (let left = body.readUInt8(at) & 1 ? body.readUInt32LE(end) : 0, run = end + 4; left > 0; left--, run += 4)
    runs.push({ start: body.readUInt16LE(run), font: fonts[body.readUInt16LE(run + 2)] });
  return tidyCellText(withRuns(stringAt(body, at + 1), runs));
}

export async function* readRows(
  file: Package,
  path: string,
  tables: BinaryTables,
  layout: SheetLayout,
): AsyncGenerator<Row[]> {
  const merges = new Merges(await readLayout(file, path, layout), file.chargeCells);
  const rows: Row[] = [];
  let row: Row = { cells: [], line: 1 };
  let column = -1;
  const finishRow = (): void => {
    if (row.cells.length === 0) return;
    merges.fill(row);
    rows.push(row);
  };
  const take = (type: number, body: Buffer): void => {
    if (type === ROW) {
      finishRow();
      row = { cells: [], line: body.readUInt32LE(0) + 1, hidden: (body.readUInt8(11) & FLAG.hiddenRow) !== 0 };
      column = -1;
    } else if (type <= SHORT_CELLS.last || type === CELL.richText) {
      const isShort = type >= SHORT_CELLS.first && type <= SHORT_CELLS.last;
      column = isShort ? column + 1 : body.readUInt32LE(0);
      const at = isShort ? 4 : 8;
      const value = cellValue(isShort ? type - SHORT_CELLS.offset : type, body, at, tables);
      if (value === undefined || column >= MAX_COLUMNS)
        throw damagedFile(file.source, `a cell of row ${row.line} has no place, or refers to no text`);
      const text = shownValue(value, tables.formatOf(body.readUIntLE(at - 4, 3)));
      if (text !== "") putCell(row.cells, column, text, file.chargeCells);
    }
  };
  for await (const _ of streamRecords(file, path, take, { charged: true })) if (rows.length > 0) yield rows.splice(0);
  finishRow();
  if (rows.length > 0) yield rows;
}

function cellValue(type: number, body: Buffer, at: number, tables: BinaryTables): number | string | undefined {
  switch (type) {
    case CELL.packed:
      return unpackNumber(body.readInt32LE(at));
    case CELL.sharedText:
      return tables.strings[body.readUInt32LE(at)];
    case CELL.richText:
      return richText(body, at, tables.fonts);
    case CELL.number:
    case FORMULA.number:
      return body.readDoubleLE(at);
    case CELL.text:
    case FORMULA.text:
      return tidyCellText(stringAt(body, at));
    case CELL.boolean:
    case FORMULA.boolean:
      return booleanText(body[at]);
    case CELL.error:
    case FORMULA.error:
      return errorText(body.readUInt8(at));
    default:
      return "";
  }
}

/** Fills in the layout, and gives the merged ranges, which come after the rows. */
async function readLayout(file: Package, path: string, layout: SheetLayout): Promise<CellRange[]> {
  const merges: CellRange[] = [];
  const take = (type: number, body: Buffer): void => {
    file.chargeCells(1);
    if (type === LAYOUT.merge) merges.push(wideRangeOf(body));
    else if (type === LAYOUT.table) layout.tables.push({ ...wideRangeOf(body), hasHeader: body[24] !== 0 });
    else if (type === LAYOUT.filter) layout.tables.push({ ...wideRangeOf(body), hasHeader: true, isFilter: true });
    else if (type === LAYOUT.pane) layout.frozenRows ||= body.readUInt8(28) & FLAG.frozen ? body.readDoubleLE(8) : 0;
    else if (body.readUInt8(16) & FLAG.hiddenColumn)
      layout.hiddenColumns.push([body.readUInt32LE(0), body.readUInt32LE(4)]);
  };
  for (const table of (await Relationships.of(file, path)).parts("table"))
    await eachRecord(file, table, take, new Set([LAYOUT.table]));
  for await (const _ of streamRecords(file, path, take, { wanted: new Set(Object.values(LAYOUT)) }));
  return merges;
}

export async function readComments(file: Package, path: string | undefined, sheet: string): Promise<BlockInit[]> {
  const authors: string[] = [];
  const blocks: BlockInit[] = [];
  let [cell, author] = ["", ""];
  await eachRecord(file, path, (type, body) => {
    if (type === COMMENT.author) authors.push(stringAt(body, 0));
    else if (type === COMMENT.text) blocks.push(commentBlock(sheet, cell, author, richText(body, 0, [])));
    else if (type === COMMENT.start) {
      const { left, top } = wideRangeOf(body.subarray(4));
      [cell, author] = [cellName(left, top), authors[body.readUInt32LE(0)] ?? ""];
    }
  });
  return blocks;
}
