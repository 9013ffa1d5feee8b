import type { OpenDocument } from "../../kit/odf/open.js";
import { placesOf } from "../../kit/odf/table.js";
import { TextReader } from "../../kit/odf/text.js";
import { general } from "../../kit/sheet/general.js";
import type { SheetLayout } from "../../kit/sheet/layout.js";
import { MAX_COLUMNS, Merges, putCell } from "../../kit/sheet/merges.js";
import { commentBlock } from "../../kit/sheet/readings.js";
import { cellName } from "../../kit/table/cell-name.js";
import type { Row } from "../../kit/table/row.js";
import { hasStruck, struck, toCellText, withTildes } from "../../kit/table/struck.js";
import { children, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";

/** A row may stand for a million, so they are given out in batches of this many. */
const BATCH_ROWS = 1024;
const VALUES = ["office:string-value", "office:date-value", "office:time-value", "office:boolean-value"];

/** For a row or a column. */
const isHidden = ({ attributes }: XmlElement): boolean => (attributes["table:visibility"] ?? "visible") !== "visible";

/** Reads the rows of one sheet. A cell holds the text that it shows, so no number format is needed. */
export class SheetReader {
  readonly #text: TextReader;
  readonly #merges: Merges;
  readonly #shapes: XmlElement[] = [];
  readonly #comments: BlockInit[] = [];
  /** The style of the cells of each column that name none. */
  readonly #columnStyles: (string | undefined)[] = [];
  #line = 1;

  constructor(
    private readonly document: OpenDocument,
    private readonly name: string,
    private readonly layout: SheetLayout,
  ) {
    this.#text = new TextReader(document, false);
    this.#merges = new Merges([], document.file.chargeCells);
  }

  *read(elements: XmlElement[]): Generator<Row[]> {
    const rows: Row[] = [];
    for (const element of elements) {
      if (element.name === "table:shapes") this.#shapes.push(element);
      if (element.name === "table:table-column") this.#addColumns(element);
      if (element.name !== "table:table-row") continue;
      const cells = this.#cells(element);
      const repeats = placesOf(element, "number-rows-repeated");
      if (repeats > 1) for (const cell of cells) this.document.file.chargeCells(repeats - 1, cell.length);
      for (let copy = 0; copy < repeats && cells.length > 0; copy++) {
        const row = { cells: repeats > 1 ? [...cells] : cells, line: this.#line + copy, hidden: isHidden(element) };
        this.#merges.fill(row);
        if (rows.push(row) >= BATCH_ROWS) yield rows.splice(0);
      }
      this.#line += repeats;
    }
    if (rows.length > 0) yield rows;
  }

  async overlay(): Promise<BlockInit[]> {
    const blocks: BlockInit[] = [];
    for (const shape of this.#shapes) {
      await this.#text.loadObjects(shape);
      this.#text.read(shape, blocks);
    }
    return [...blocks, ...this.#comments];
  }

  #addColumns(column: XmlElement): void {
    const styles = this.#columnStyles;
    const end = Math.min(styles.length + placesOf(column, "number-columns-repeated"), MAX_COLUMNS);
    if (isHidden(column) && styles.length < end) this.layout.hiddenColumns.push([styles.length, end - 1]);
    while (styles.length < end) styles.push(column.attributes["table:default-cell-style-name"]);
  }

  #cells(row: XmlElement): string[] {
    const { file, styles } = this.document;
    const cells: string[] = [];
    let column = 0;
    for (const cell of children(row)) {
      const repeats = placesOf(cell, "number-columns-repeated");
      const shown = cell.name === "table:table-cell" ? this.#show(cell, column) : "";
      const style = cell.attributes["table:style-name"] ?? this.#columnStyles[column];
      const isStruck = shown !== "" && !hasStruck(shown) && styles.text("table-cell", style).strike;
      const text = isStruck ? struck(shown) : shown;
      if (text !== "") {
        file.chargeCells(repeats - 1, text.length);
        if (column + repeats > MAX_COLUMNS)
          throw file.malformed(`row ${this.#line} has a cell beyond the last column that a sheet can have.`);
        for (let copy = 0; copy < repeats; copy++) putCell(cells, column + copy, text, file.chargeCells);
        const [width, height] = [placesOf(cell, "number-columns-spanned"), placesOf(cell, "number-rows-spanned")];
        const right = Math.min(column + width, MAX_COLUMNS) - 1;
        if (width * height > 1)
          this.#merges.add({ top: this.#line, bottom: this.#line + height - 1, left: column, right });
      }
      column += repeats;
    }
    return cells;
  }

  #show(cell: XmlElement, column: number): string {
    const { attributes } = cell;
    const lines: BlockInit[] = [];
    let hasParagraph = false;
    for (const inner of children(cell)) {
      hasParagraph ||= inner.name === "text:p";
      if (inner.name.startsWith("draw:")) this.#shapes.push(inner);
      else if (inner.name === "office:annotation") {
        const { by, text } = this.#text.comment(inner);
        this.#comments.push(commentBlock(this.name, cellName(column, this.#line), by, withTildes(toCellText(text))));
      } else this.#text.read(inner, lines);
    }
    const text = toCellText(flattenBlocks(lines)).trim();
    // Generators often store only the value.
    if (!hasParagraph) return text || storedValue(cell);
    // The default format rounds a long id to an exponent, and a narrow column shows hashes.
    const isRounded =
      attributes["office:value"] !== undefined &&
      /\dE\+\d/.test(text) &&
      !this.document.styles.isScientific(attributes["table:style-name"] ?? this.#columnStyles[column]);
    return ((isRounded || text === "###") && storedValue(cell)) || text;
  }
}

const storedValue = ({ attributes }: XmlElement): string =>
  (VALUES.map((name) => attributes[name]).find(Boolean) ?? general(attributes["office:value"] ?? "")).trim();
