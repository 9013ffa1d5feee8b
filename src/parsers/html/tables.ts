import type { Limits } from "../../core/limits.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { type CellMeter, cellMeter, placeCells } from "../../model/grid.js";
import { plainText } from "../../model/inline.js";
import { type ChildNode, type Element, isElement, names } from "./elements.js";
import type { IsHidden } from "./hidden.js";
import { wholeNumber } from "./lists.js";

/** A cell with more text than this, and with headings, tables or code in it, is a column of a page. */
const MAX_DATA_CELL_LENGTH = 500;
const SECTION_ORDER: Record<string, number> = { thead: 0, tfoot: 2 };
const ROWS = names("tr");
const CELLS = names("td th");
/** Old pages put a form around a table's rows. */
const AROUND_ROWS = names("thead tbody tfoot form font center div");

interface HtmlCell {
  element: Element;
  blocks: BlockInit[];
  rowSpan: number;
}

/** Reads the tables of one page, whose spans share one limit. */
export class TableReader {
  readonly #meter: CellMeter;

  constructor(
    source: string,
    limits: Limits,
    private readonly isHidden: IsHidden,
    private readonly read: (nodes: ChildNode[], within?: Element[]) => BlockInit[],
  ) {
    this.#meter = cellMeter(source, limits);
  }

  /** The caption and whatever stands outside the cells, then the table, or its content if it only lays out a page. */
  blocksOf(table: Element): BlockInit[] {
    const outside: ChildNode[] = [];
    const rows: HtmlCell[][] = [];
    for (const section of table.children.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      const sectionRows = this.#collect([section], ROWS, outside);
      sectionRows.forEach((row, at) => {
        // A span ends with its section, and rowspan="0" reaches that far.
        const rowsLeft = sectionRows.length - at;
        const toCell = (element: Element): HtmlCell => ({
          element,
          blocks: this.read(element.children, [row, element]),
          rowSpan: Math.min((wholeNumber(element.attribs.rowspan) ?? 1) || rowsLeft, rowsLeft),
        });
        rows.push(this.#collect(row.children, CELLS, outside).map(toCell));
      });
    }
    const blocks = isLayout(table, rows) ? rows.flat().flatMap((cell) => cell.blocks) : [this.#layOut(rows)];
    return this.read(outside).concat(blocks);
  }

  #collect(nodes: ChildNode[], wanted: ReadonlySet<string>, outside: ChildNode[], found: Element[] = []): Element[] {
    for (const node of nodes) {
      if (!isElement(node)) outside.push(node);
      else if (this.isHidden(node)) continue;
      else if (wanted.has(node.name)) found.push(node);
      else if (AROUND_ROWS.has(node.name)) this.#collect(node.children, wanted, outside, found);
      else outside.push(node);
    }
    return found;
  }

  #layOut(rows: HtmlCell[][]): BlockInit {
    const spanned = rows.map((row) =>
      row.map(({ element, blocks, rowSpan }) => ({
        text: flattenBlocks(blocks),
        columnSpan: wholeNumber(element.attribs.colspan),
        rowSpan,
      })),
    );
    const cells = placeCells(spanned, this.#meter);
    // Pages write colspan="100" for "all the rest". Columns in which no cell starts take no room.
    const width = cells.reduce((most, { column }) => Math.max(most, column + 1), 0);
    let covered = 0;
    for (const cell of cells) {
      cell.columnSpan = Math.min(cell.columnSpan ?? 1, width - cell.column);
      covered += cell.columnSpan * (cell.rowSpan ?? 1);
    }
    // The writer fills short rows up to the width.
    this.#meter(Math.max(0, width * rows.length - covered));
    const headerRows = rows.findIndex((row) => !isHeaderRow(row));
    return { type: "table", cells, headerRows: headerRows > 1 ? headerRows : undefined };
  }
}

const isHeaderRow = (row: HtmlCell[]): boolean =>
  row[0]?.element.parent?.parent?.name === "thead" ||
  (row.length > 1 && row.every(({ element, blocks }) => element.name === "th" || blocks.length === 0));

const rankOf = (node: ChildNode): number =>
  isElement(node) && Object.hasOwn(SECTION_ORDER, node.name) ? (SECTION_ORDER[node.name] as number) : 1;

/** Mail and old pages are laid out with tables. As a pipe table, their headings and paragraphs would be one line. */
function isLayout({ attribs }: Element, rows: HtmlCell[][]): boolean {
  if (attribs.role === "presentation" || attribs.role === "none") return true;
  if (rows.some((row) => row.some((cell) => cell.element.name === "th"))) return false;
  const filledRows = rows.map((row) => row.filter((cell) => cell.blocks.length > 0)).filter((row) => row.length > 0);
  const filled = filledRows.flat();
  if (filled.length <= 1) return true;
  const isOneLine = filledRows.length === 1 || filledRows.length === filled.length;
  return filled.some(({ blocks }) => {
    const hasStructure = blocks.some(({ type }) => type === "heading" || type === "table" || type === "code");
    if (isOneLine) return hasStructure || blocks.length > 1;
    return hasStructure && plainText(flattenBlocks(blocks)).length > MAX_DATA_CELL_LENGTH;
  });
}
