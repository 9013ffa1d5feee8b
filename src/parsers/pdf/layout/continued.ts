import { boundsOf, overlapX } from "./geometry.js";
import { NUMERIC } from "./marks.js";
import type { LayoutCell, LayoutTable } from "./tables/table.js";

const rowOf = ({ cells }: LayoutTable, row: number): LayoutCell[] => cells.filter((cell) => cell.row === row);
const textOf = ({ lines }: LayoutCell): string => lines.map((line) => line.text).join(" ");
const isFigure = (cell: LayoutCell): boolean => NUMERIC.test(textOf(cell));

/** Whether the table that starts a page goes on from the one that ended the page before. */
export function continuesTable(before: LayoutTable, table: LayoutTable): boolean {
  if (before.columnCount !== table.columnCount) return false;
  const [header, last, first] = [rowOf(before, 0), rowOf(before, before.rowCount - 1), rowOf(table, 0)];
  if (first.map(textOf).join() === header.map(textOf).join()) return true;
  // Without its header, it has figures where the last row had them, in columns that stand where they stood.
  const above = (cell: LayoutCell): LayoutCell | undefined => last.find(({ column }) => column === cell.column);
  const fitsUnder = (cell: LayoutCell): boolean => {
    const over = above(cell);
    return !over || (isFigure(over) === isFigure(cell) && overlapX(boundsOf(over.lines), boundsOf(cell.lines)) > 0);
  };
  const isYear = (cell: LayoutCell): boolean => /^(?:19|20)\d\d$/.test(textOf(cell));
  return first.some((cell) => isFigure(cell) && !isYear(cell) && above(cell)) && first.every(fitsUnder);
}
