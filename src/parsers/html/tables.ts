import type { Limits } from "../../core/limits.js";
import type { BlockInit, Inline } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { type CellMeter, cellMeter, placeCells } from "../../model/grid.js";
import { plainText, simplest, spansOf } from "../../model/inline.js";
import { wholeNumber } from "./attributes.js";
import { type ChildNode, type Element, isElement } from "./elements.js";
import type { IsHidden } from "./hidden.js";
import { TagSet } from "./tags.js";

/** A cell with more text than this, and with headings, tables or code in it, is a column of a page. */
export const MAX_DATA_CELL_LENGTH = 500;
const SECTION_ORDER: Record<string, number> = { thead: 0, tfoot: 2 };
const ROWS = new TagSet("tr");
const CELLS = new TagSet("td th");
/** Old pages put a form around a table's rows. */
const AROUND_ROWS = new TagSet("thead tbody tfoot form font center div");

/** A cell that spans nothing and holds a line of text at most is kept as that text, as a page may have millions. */
type HtmlCell = Inline | RichCell;

interface RichCell {
  blocks: BlockInit[];
  isHeader: boolean;
  rowSpan: number;
  columnSpan: number;
}

interface HtmlRow {
  cells: HtmlCell[];
  inHead: boolean;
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
    const rows: HtmlRow[] = [];
    for (const section of table.children.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      const sectionRows = this.#collect([section], ROWS, outside);
      sectionRows.forEach((row, at) => {
        const cells = this.#collect(row.children, CELLS, outside);
        const inHead = row.parent?.name === "thead" && cells.length > 0;
        rows.push({ cells: cells.map((cell) => this.#cell(cell, row, sectionRows.length - at)), inHead });
      });
    }
    const grid = rows.map(({ cells }) => cells);
    const blocks = isLayout(table, grid) ? grid.flat().flatMap(blocksIn) : [this.#layOut(grid, countHeaderRows(rows))];
    return this.read(outside).concat(blocks);
  }

  #cell(element: Element, row: Element, rowsLeft: number): HtmlCell {
    const { name, children } = element;
    const blocks = this.read(children, [row, element]);
    // A span ends with its section, and rowspan="0" reaches that far.
    const rowSpan = Math.min((wholeNumber(element.attribute("rowspan")) ?? 1) || rowsLeft, rowsLeft);
    const columnSpan = wholeNumber(element.attribute("colspan")) ?? 1;
    const [first] = blocks;
    if (name === "td" && rowSpan === 1 && columnSpan === 1 && blocks.length <= 1) {
      if (!first) return "";
      if (first.type === "paragraph" && !first.role) return simplest([...spansOf(first.text)]);
    }
    return { blocks, isHeader: name === "th", rowSpan, columnSpan };
  }

  #collect(nodes: ChildNode[], wanted: TagSet, outside: ChildNode[], found: Element[] = []): Element[] {
    for (const node of nodes) {
      if (!isElement(node)) outside.push(node);
      else if (this.isHidden(node)) continue;
      else if (wanted.has(node.tag)) found.push(node);
      else if (AROUND_ROWS.has(node.tag)) this.#collect(node.children, wanted, outside, found);
      else outside.push(node);
    }
    return found;
  }

  #layOut(grid: HtmlCell[][], headerRows: number | undefined): BlockInit {
    if (!grid.some((row) => row.some((cell) => isRich(cell) && (cell.rowSpan > 1 || cell.columnSpan > 1)))) {
      const width = grid.reduce((most, row) => Math.max(most, row.length), 0);
      this.#meter(grid.reduce((gaps, row) => gaps + width - row.length, 0));
      return { type: "table", rows: grid.map((row) => row.map(textIn)), headerRows };
    }
    const cells = placeCells(
      grid.map((row) => row.map((cell) => (isRich(cell) ? { ...cell, text: textIn(cell) } : { text: cell }))),
      this.#meter,
    );
    // Pages write colspan="100" for "all the rest". Columns in which no cell starts take no room.
    const width = cells.reduce((most, { column }) => Math.max(most, column + 1), 0);
    let covered = 0;
    for (const cell of cells) {
      cell.columnSpan = Math.min(cell.columnSpan ?? 1, width - cell.column);
      covered += cell.columnSpan * (cell.rowSpan ?? 1);
    }
    // The writer fills short rows up to the width.
    this.#meter(Math.max(0, width * grid.length - covered));
    return { type: "table", cells, headerRows };
  }
}

const isRich = (cell: HtmlCell): cell is RichCell => typeof cell === "object" && !Array.isArray(cell);
const isHeader = (cell: HtmlCell): boolean => isRich(cell) && cell.isHeader;
const isFilled = (cell: HtmlCell): boolean => (isRich(cell) ? cell.blocks.length > 0 : cell !== "");
const textIn = (cell: HtmlCell): Inline => (isRich(cell) ? flattenBlocks(cell.blocks) : cell);
const blocksIn = (cell: HtmlCell): BlockInit[] =>
  isRich(cell) ? cell.blocks : cell === "" ? [] : [{ type: "paragraph", text: cell }];

/** Nothing for the usual single row. */
function countHeaderRows(rows: HtmlRow[]): number | undefined {
  const count = rows.findIndex(
    ({ cells, inHead }) => !inHead && !(cells.length > 1 && cells.every((cell) => isHeader(cell) || !isFilled(cell))),
  );
  return count > 1 ? count : undefined;
}

const rankOf = (node: ChildNode): number =>
  isElement(node) && Object.hasOwn(SECTION_ORDER, node.name) ? (SECTION_ORDER[node.name] as number) : 1;

/** Mail and old pages are laid out with tables. As a pipe table, their headings and paragraphs would be one line. */
function isLayout(table: Element, rows: HtmlCell[][]): boolean {
  const role = table.attribute("role");
  if (role === "presentation" || role === "none") return true;
  if (rows.some((row) => row.some(isHeader))) return false;
  const filledRows = rows.map((row) => row.filter(isFilled)).filter((row) => row.length > 0);
  const filled = filledRows.flat();
  if (filled.length <= 1) return true;
  const isOneLine = filledRows.length === 1 || filledRows.length === filled.length;
  return filled.filter(isRich).some(({ blocks }) => {
    const hasStructure = blocks.some(({ type }) => type === "heading" || type === "table" || type === "code");
    if (isOneLine) return hasStructure || blocks.length > 1;
    return hasStructure && plainText(flattenBlocks(blocks)).length > MAX_DATA_CELL_LENGTH;
  });
}
