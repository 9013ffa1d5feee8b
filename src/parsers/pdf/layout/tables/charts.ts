import type { Graphics } from "../../page.js";
import { areaOf, countOf, heightOf, median, overlapX, overlapY, shareOf, widthOf } from "../geometry.js";
import { NUMERIC } from "../marks.js";
import { joinFills } from "./rules.js";
import { type LayoutTable, textOf, WORD } from "./table.js";

/** A table of nothing but figures and signs is at least this full. */
const MIN_WORDLESS_FILL = 0.85;

/** Curves run through a chart, and its bars have no text in them or end in different places. */
export function isChart(table: LayoutTable, { drawings, fills }: Graphics): boolean {
  const size = table.cells[0]?.lines[0]?.size ?? 0;
  const density = table.cells.length / (table.rowCount * table.columnCount);
  // Without words, only a full grid is a table. The rest are axes, and the letters of a diagram.
  const words = countOf(table.cells, (cell) => WORD.test(textOf(cell)));
  if (density < MIN_WORDLESS_FILL && words < Math.min(table.rowCount, table.columnCount) * 0.7) return true;
  if (density < MIN_WORDLESS_FILL && hasAxis(table)) return true;
  const isInside = (box: Graphics["drawings"][number]): boolean =>
    overlapX(box, table) * overlapY(box, table) > areaOf(box) * 0.7 &&
    overlapX(box, table) > 0 &&
    areaOf(box) < areaOf(table);
  const curves = drawings.filter((box) => isInside(box) && Math.max(widthOf(box), heightOf(box)) > 3 * size);
  if (curves.length > 0 && density < 0.75) return true;
  const bars = joinFills(fills).filter((box) => isInside(box) && Math.max(widthOf(box), heightOf(box)) > 2 * size);
  if (bars.length < 3) return false;
  const distinct = (places: number[]): number => new Set(places.map((place) => Math.round(place / 2))).size;
  const lefts = distinct(bars.map((box) => box.left));
  const rights = distinct(bars.map((box) => box.right));
  const tops = distinct(bars.map((box) => box.top));
  const bottoms = distinct(bars.map((box) => box.bottom));
  const lengths = Math.max(
    distinct(bars.map(widthOf)) / table.columnCount,
    distinct(bars.map(heightOf)) / table.rowCount,
  );
  return rights > lefts + 1 || tops > bottoms + 1 || lengths > 1.5;
}

/** Whether the first column counts down in even steps. */
function hasAxis({ cells }: LayoutTable): boolean {
  const labels = cells.filter((cell) => cell.column === 0).map(textOf);
  const values = labels
    .filter((text) => NUMERIC.test(text))
    .map((text) => Number.parseFloat(text.replace(/[,$ ]/g, "")));
  const steps = values.slice(1).map((value, at) => (values[at] as number) - value);
  const step = median(steps);
  return (
    steps.length >= 3 && step > 0 && step !== 1 && shareOf(steps, (other) => Math.abs(other - step) < step / 100) > 0.7
  );
}
