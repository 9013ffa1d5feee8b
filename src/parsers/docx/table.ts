import type { Package } from "../../kit/office/package.js";
import type { ReadCell } from "../../kit/office/paragraphs.js";
import { isFrame } from "../../kit/office/paragraphs.js";
import { child, descendants, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { GridCell } from "../../model/grid.js";
import { hasText } from "../../model/inline.js";
import { numberOf, switchOf } from "./styles.js";

export function readWordTable(table: XmlElement, blocks: BlockInit[], file: Package, readCell: ReadCell): void {
  // Rows and cells may be wrapped, as in content controls.
  const rows = descendants(table, "w:tr").filter((row) => !child(row, "w:trPr", "w:del"));
  const cellsByRow = rows.map((row) => descendants(row, "w:tc").filter((cell) => !child(cell, "w:tcPr", "w:cellDel")));
  if (isFrame(cellsByRow)) {
    readCell(cellsByRow[0]?.[0], blocks);
    return;
  }
  /** The cells of the row above, by their first column. */
  let above = new Map<number, GridCell>();
  const grid = cellsByRow.map((elements, at) => {
    let column = Math.max(numberOf(rows[at], "w:trPr", "w:gridBefore") ?? 0, 0);
    const cells: GridCell[] = column > 0 ? [{ text: "", columnSpan: column }] : [];
    const here = new Map<number, GridCell>();
    for (const element of elements) {
      const properties = child(element, "w:tcPr");
      const columnSpan = Math.max(numberOf(properties, "w:gridSpan") ?? 1, 1);
      const text = flattenBlocks(readCell(element, []));
      const continues = (name: string): boolean => {
        const merge = child(properties, name);
        return merge !== undefined && merge.attributes["w:val"] !== "restart" && !hasText(text);
      };
      const upper = above.get(column);
      const left = cells.at(-1);
      if (upper?.columnSpan === columnSpan && continues("w:vMerge")) {
        upper.rowSpan = (upper.rowSpan ?? 1) + 1;
        here.set(column, upper);
      } else if (left && continues("w:hMerge")) left.columnSpan = (left.columnSpan ?? 1) + columnSpan;
      else {
        const cell = { text, columnSpan };
        cells.push(cell);
        here.set(column, cell);
      }
      column += columnSpan;
    }
    above = here;
    return cells;
  });
  blocks.push(
    file.table(
      grid,
      rows.findIndex((row) => !switchOf(child(row, "w:trPr"), "w:tblHeader")),
    ),
  );
}
