import type { BlockInit, Inline } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { GridCell } from "../../model/grid.js";
import { hasText, plainText } from "../../model/inline.js";
import type { Package } from "../office/package.js";
import { isFrame, type ReadCell } from "../office/paragraphs.js";
import { child, children, descendants, integer, type XmlElement } from "../xml/tree.js";

/** How many times a row or cell stands, or how many places it spans. */
export const placesOf = (element: XmlElement, attribute: string): number =>
  Math.max(integer(element, `table:${attribute}`) ?? 1, 1);

export function readOdfTable(table: XmlElement, blocks: BlockInit[], file: Package, readCell: ReadCell): void {
  const rows = descendants(table, "table:table-row");
  const cellsByRow = rows.map((row) => children(row, "table:table-cell"));
  if (isFrame(cellsByRow)) {
    readCell(cellsByRow[0]?.[0], blocks);
    return;
  }
  const grid: GridCell[][] = [];
  rows.forEach((row, at) => {
    const cells: GridCell[] = [];
    let length = 0;
    for (const element of cellsByRow[at] ?? []) {
      const text = cellText(readCell(element, []));
      const cell = {
        text,
        columnSpan: placesOf(element, "number-columns-spanned"),
        rowSpan: placesOf(element, "number-rows-spanned"),
      };
      const repeats = placesOf(element, "number-columns-repeated");
      length = Math.max(length, plainText(text).length);
      file.chargeCells(repeats - 1, plainText(text).length);
      for (let copy = 0; copy < repeats; copy++) cells.push(cell);
    }
    const repeats = cells.some(({ text }) => hasText(text)) ? placesOf(row, "number-rows-repeated") : 1;
    file.chargeCells((repeats - 1) * cells.length, length);
    for (let copy = 0; copy < repeats; copy++) grid.push(cells);
  });
  blocks.push(file.table(grid, children(child(table, "table:table-header-rows")).length));
}

/** LibreOffice wraps the text of a cell from PowerPoint in a list of one item, and shows no bullet for it. */
function cellText(blocks: BlockInit[]): Inline {
  const [only] = blocks;
  const isWrapped = blocks.length === 1 && only?.type === "item" && !only.marker && only.checked === undefined;
  return isWrapped ? only.text : flattenBlocks(blocks);
}
