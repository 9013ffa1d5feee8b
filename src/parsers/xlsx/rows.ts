import { isTrue } from "../../kit/drawing/text.js";
import type { Package } from "../../kit/office/package.js";
import type { CellFormat } from "../../kit/sheet/cell-formats.js";
import { general } from "../../kit/sheet/general.js";
import { columnOf } from "../../kit/sheet/layout.js";
import { MAX_COLUMNS, type Merges, putCell } from "../../kit/sheet/merges.js";
import { cellName } from "../../kit/table/cell-name.js";
import type { Row } from "../../kit/table/row.js";
import { hasStruck, struck } from "../../kit/table/struck.js";
import { child, children, integer, textOf, type XmlElement } from "../../kit/xml/tree.js";
import { decodeEntities, PLAIN_TEXT, type RecordReader } from "./scanner.js";
import { cellText, richText } from "./strings.js";

/** What the cells of every sheet refer to. */
export interface CellTables {
  strings: string[];
  formatOf(style: number): CellFormat;
  is1904: boolean;
}

const ROW_START = /\s*<row r="(\d+)"(?: (?!xmlns)[\w:]+="[^"<>]*")*>/y;
const HIDDEN = / hidden="(?:1|true)"/;
const CELL = new RegExp(
  '<c r="([A-Z]{1,3})\\d+"(?: s="(\\d+)")?(?: t="(\\w+)")?(?: s="(\\d+)")?(?: ?/>|>(?:' +
    `(?:<f(?: \\w+="[^"<>]*")*(?:/>|>[^<]*</f>))?<v>(?!<)(${PLAIN_TEXT})</v>|` +
    `(?<=t="inlineStr"[^<]*)<is><t(?: xml:space="preserve")?>(${PLAIN_TEXT})</t></is>|)</c>)`,
  "y",
);
const DAY_MS = 86_400_000;
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };

/** Turns the XML of a sheet's rows into the texts that the sheet shows. */
export class RowReader implements RecordReader {
  readonly name = "row";
  /** The rows read so far. The caller takes them. */
  readonly rows: Row[] = [];
  /** Formulas that were saved without a result. */
  readonly uncomputed = { count: 0, first: "" };
  #line = 0;

  constructor(
    private readonly file: Package,
    private readonly tables: CellTables,
    private readonly merges: Merges,
  ) {}

  scan(xml: string, start: number, end: number): boolean {
    ROW_START.lastIndex = start;
    const tag = ROW_START.exec(xml);
    if (!tag) return false;
    const found: RegExpExecArray[] = [];
    for (CELL.lastIndex = ROW_START.lastIndex; CELL.lastIndex < end; ) {
      const cell = CELL.exec(xml);
      if (!cell) return false;
      if (cell[5] || cell[6]) found.push(cell);
    }
    this.#line = Number(tag[1]);
    const cells: string[] = [];
    for (const cell of found) {
      const value = decodeEntities(cell[5] ?? cell[6] ?? "");
      this.#put(cells, columnOf(cell[1] as string), cell[3], Number(cell[2] ?? cell[4] ?? 0), value);
    }
    this.#finish(cells, HIDDEN.test(tag[0]));
    return true;
  }

  read(row: XmlElement): void {
    this.#line = integer(row, "r") ?? this.#line + 1;
    const cells: string[] = [];
    let column = -1;
    for (const cell of children(row, "c")) {
      const { r: place = "", t: type } = cell.attributes;
      column = /^[A-Za-z]/.test(place) ? columnOf(place) : column + 1;
      const inline = child(cell, "is");
      const stored = child(cell, "v");
      const value = inline ? richText(inline) : textOf(stored);
      // A formula may well give an empty text.
      if (value === "" && child(cell, "f") && !(stored && type === "str") && this.uncomputed.count++ === 0) {
        this.uncomputed.first = cellName(column, this.#line);
      }
      this.#put(cells, column, inline ? "inlineStr" : type, integer(cell, "s") ?? 0, value);
    }
    this.#finish(cells, isTrue(row.attributes.hidden));
  }

  #put(cells: string[], column: number, type: string | undefined, style: number, value: string): void {
    if (value === "") return;
    if (column >= MAX_COLUMNS)
      throw this.file.malformed(`row ${this.#line} has a cell beyond the last column that a sheet can have.`);
    const format = this.tables.formatOf(style);
    const text = this.#show(type, format, value);
    if (text !== "")
      putCell(cells, column, format.isStruck && !hasStruck(text) ? struck(text) : text, this.file.chargeCells);
  }

  #show(type: string | undefined, format: CellFormat, value: string): string {
    if (type === undefined || type === "n") return format.number(value);
    if (type === "b") return value === "1" || value === "true" ? "TRUE" : "FALSE";
    if (type === "d") return this.#showDate(format, value.trim());
    const text = type === "s" ? this.tables.strings[Number(value)] : cellText(value);
    if (text === undefined)
      throw this.file.malformed(`row ${this.#line} refers to a text that the workbook lacks. Get a fresh copy.`);
    return format.text && text ? format.text(text) : text;
  }

  /** Strict files store a date as ISO 8601 text. */
  #showDate(format: CellFormat, iso: string): string {
    const time = Date.parse(iso.includes("T") ? `${iso.replace(/Z$/, "")}Z` : iso);
    if (format.number === general || !/^\d{4}-/.test(iso) || Number.isNaN(time)) return iso;
    return format.number(String(time / DAY_MS + DAYS_TO_1970[this.tables.is1904 ? "from1904" : "from1900"]));
  }

  #finish(cells: string[], hidden: boolean): void {
    if (cells.length === 0) return;
    const row = { cells, line: this.#line, hidden };
    this.merges.fill(row);
    this.rows.push(row);
  }
}
