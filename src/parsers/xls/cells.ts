import { damagedFile } from "../../kit/compound/damage.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { booleanText, errorText, shownValue, unpackNumber } from "../../kit/sheet/binary-cells.js";
import type { SheetLayout } from "../../kit/sheet/layout.js";
import { type CellRange, MAX_COLUMNS, Merges, putCell } from "../../kit/sheet/merges.js";
import type { Row } from "../../kit/table/row.js";
import { type Globals, rangeAt } from "./globals.js";
import type { BiffRecord } from "./records.js";

const RECORD = {
  formula: 0x06,
  pane: 0x41,
  columns: 0x7d,
  packedNumbers: 0xbd,
  richLabel: 0xd6,
  merges: 0xe5,
  sharedText: 0xfd,
  number: 0x203,
  label: 0x204,
  booleanOrError: 0x205,
  formulaOfExcel3: 0x206,
  formulaText: 0x207,
  row: 0x208,
  window: 0x23e,
  packedNumber: 0x27e,
  formulaOfExcel4: 0x406,
  table: 0x872,
  newerTable: 0x878,
};
/** These have three bytes of looks where later records have the two of a style. */
const EXCEL_2 = { integer: 2, number: 3, label: 4, booleanOrError: 5, formulaText: 7 };
const FORMULA_RESULT = { text: 0, boolean: 1, error: 2 };
const FLAG = { hiddenColumn: 1, frozen: 8, hiddenRow: 0x20 };
/** Rows go out in batches, since a promise for each would cost more than the row does. */
const ROWS_PER_BATCH = 512;

/** Gathers a sheet's cells. They may come in any order, and the merges come last. */
export class SheetCells {
  readonly #rows = new Map<number, string[]>();
  readonly #hiddenRows = new Set<number>();
  readonly #merges: CellRange[] = [];
  /** A formula whose text comes in a record of its own. */
  #waiting: Buffer | undefined;
  #isFrozen = false;

  constructor(
    private readonly globals: Globals,
    private readonly layout: SheetLayout,
    private readonly file: OfficeFile,
  ) {}

  read(record: BiffRecord): void {
    const { type, body } = record;
    const { globals } = this;
    switch (type) {
      case RECORD.sharedText:
        this.#put(body, this.#sharedText(body.readUInt32LE(6)));
        break;
      case RECORD.packedNumber:
        this.#put(body, unpackNumber(body.readInt32LE(6)));
        break;
      case RECORD.packedNumbers:
        for (let at = 4, column = body.readUInt16LE(2); at + 6 < body.length; at += 6, column++)
          this.#put(body, unpackNumber(body.readInt32LE(at + 2)), column, body.readUInt16LE(at));
        break;
      case RECORD.number:
        this.#put(body, body.readDoubleLE(6));
        break;
      case RECORD.label:
      case RECORD.richLabel:
        this.#put(body, globals.text(record, 6, 2));
        break;
      case RECORD.booleanOrError:
        this.#put(body, body[7] ? errorText(body.readUInt8(6)) : booleanText(body[6]));
        break;
      case RECORD.formula:
      case RECORD.formulaOfExcel3:
      case RECORD.formulaOfExcel4:
        this.#putFormula(body, globals.version === 2 ? 7 : 6);
        break;
      case RECORD.formulaText:
      case EXCEL_2.formulaText:
        if (this.#waiting) this.#put(this.#waiting, globals.text(record, 0, type === RECORD.formulaText ? 2 : 1));
        this.#waiting = undefined;
        break;
      default:
        if (type <= EXCEL_2.booleanOrError) this.#readExcel2(record);
        else this.#readLayout(record);
    }
  }

  *rows(): Generator<Row[]> {
    const merges = new Merges(this.#merges, this.file.chargeCells);
    const rows = [...this.#rows].sort(([a], [b]) => a - b);
    for (let at = 0; at < rows.length; at += ROWS_PER_BATCH) {
      yield rows.slice(at, at + ROWS_PER_BATCH).map(([index, cells]) => {
        const row = { cells, line: index + 1, hidden: this.#hiddenRows.has(index) };
        merges.fill(row);
        return row;
      });
    }
  }

  #readExcel2(record: BiffRecord): void {
    const { type, body } = record;
    const put = (value: number | string): void => this.#put(body, value, undefined, body.readUInt8(4) & 0x3f);
    if (type === EXCEL_2.integer) put(body.readUInt16LE(7));
    else if (type === EXCEL_2.number) put(body.readDoubleLE(7));
    else if (type === EXCEL_2.label) put(this.globals.text(record, 7, 1));
    else if (type === EXCEL_2.booleanOrError) put(body[8] ? errorText(body.readUInt8(7)) : booleanText(body[7]));
  }

  #readLayout({ type, body }: BiffRecord): void {
    const { layout } = this;
    if (type === RECORD.row) {
      if ((body[12] ?? 0) & FLAG.hiddenRow) this.#hiddenRows.add(body.readUInt16LE(0));
    } else if (type === RECORD.columns) {
      if ((body[8] ?? 0) & FLAG.hiddenColumn) layout.hiddenColumns.push([body.readUInt16LE(0), body.readUInt16LE(2)]);
    } else if (type === RECORD.merges) {
      for (let at = 2; at + 8 <= body.length; at += 8) this.#merges.push(rangeAt(body, at));
    } else if (type === RECORD.window) this.#isFrozen = ((body[0] ?? 0) & FLAG.frozen) !== 0;
    else if (type === RECORD.pane && this.#isFrozen) layout.frozenRows = body.readUInt16LE(2);
    else if (type === RECORD.table || type === RECORD.newerTable) {
      const headerRows = body[35 + body.readUInt16LE(19) * 8];
      layout.tables.push({ ...rangeAt(body, 4), hasHeader: headerRows !== 0 });
    }
  }

  /** A result that is no number is stored as a NaN, whose first byte says what it is. */
  #putFormula(body: Buffer, at: number): void {
    if (body.readUInt16LE(at + 6) !== 0xffff) this.#put(body, body.readDoubleLE(at));
    else if (body[at] === FORMULA_RESULT.text) this.#waiting = body;
    else if (body[at] === FORMULA_RESULT.boolean) this.#put(body, booleanText(body[at + 2]));
    else if (body[at] === FORMULA_RESULT.error) this.#put(body, errorText(body.readUInt8(at + 2)));
  }

  #sharedText(index: number): string {
    const text = this.globals.strings[index];
    if (text === undefined) throw damagedFile(this.file.source, "a cell refers to a text that the workbook lacks");
    return text;
  }

  /** Every cell's record starts with its row, its column and its style. */
  #put(cell: Buffer, value: number | string, column = cell.readUInt16LE(2), style = cell.readUInt16LE(4)): void {
    const text = shownValue(value, this.globals.formatOf(style));
    if (text === "") return;
    if (column >= MAX_COLUMNS) throw damagedFile(this.file.source, "a cell lies beyond the last column");
    const index = cell.readUInt16LE(0);
    const cells = this.#rows.get(index) ?? [];
    if (cells.length === 0) this.#rows.set(index, cells);
    putCell(cells, column, text, this.file.chargeCells);
  }
}
