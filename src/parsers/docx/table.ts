import type { Package } from "../../kit/office/package.js";
import type { ReadCell } from "../../kit/office/paragraphs.js";
import { isFrame } from "../../kit/office/paragraphs.js";
import { type WordRow, wordTable } from "../../kit/word/table.js";
import { child, descendants, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { numberOf, switchOf } from "./styles.js";

export function readWordTable(table: XmlElement, blocks: BlockInit[], file: Package, readCell: ReadCell): void {
  // Rows and cells may be wrapped, as in content controls.
  const rows = descendants(table, "w:tr").filter((row) => !child(row, "w:trPr", "w:del"));
  const cellsByRow = rows.map((row) => descendants(row, "w:tc").filter((cell) => !child(cell, "w:tcPr", "w:cellDel")));
  if (isFrame(cellsByRow)) {
    readCell(cellsByRow[0]?.[0], blocks);
    return;
  }
  const readRow = (row: XmlElement, at: number): WordRow => ({
    columnsBefore: Math.max(numberOf(row, "w:trPr", "w:gridBefore") ?? 0, 0),
    isHeader: switchOf(child(row, "w:trPr"), "w:tblHeader") ?? false,
    cells: (cellsByRow[at] ?? []).map((cell) => {
      const properties = child(cell, "w:tcPr");
      return {
        text: flattenBlocks(readCell(cell, [])),
        columnSpan: Math.max(numberOf(properties, "w:gridSpan") ?? 1, 1),
        joinsAbove: continues(child(properties, "w:vMerge")),
        joinsLeft: continues(child(properties, "w:hMerge")),
      };
    }),
  });
  blocks.push(wordTable(file, rows.map(readRow)));
}

const continues = (merge: XmlElement | undefined): boolean =>
  merge !== undefined && merge.attributes["w:val"] !== "restart";
