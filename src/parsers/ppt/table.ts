import { countWhile } from "../../core/extents.js";
import type { OfficeFile } from "../../kit/office/file.js";
import type { Shape, ShapeBox } from "../../kit/office/slides.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { GridCell } from "../../model/grid.js";

/** Rounding leaves edges this far apart, in eighths of a point, that were meant to be one. */
const SAME_EDGE = 4;

/** The distinct places at which cells start, in order. */
const startsOf = (edges: number[]): number[] =>
  edges.toSorted((a, b) => a - b).filter((edge, at, all) => edge - (all[at - 1] ?? -Infinity) > SAME_EDGE);

/** How many of the sorted places lie before an edge. */
const countBefore = (starts: number[], edge: number): number =>
  countWhile(starts.length, (at) => (starts[at] as number) < edge - SAME_EDGE);

/** A line has no width or no height. */
const isCell = (shape: Shape): shape is Shape & { box: ShapeBox } =>
  !!shape.box && shape.box.right - shape.box.left > SAME_EDGE && shape.box.bottom - shape.box.top > SAME_EDGE;

/** A table is a group of boxes, with lines between them. */
export function tableOfShapes(shapes: Shape[], file: OfficeFile): BlockInit | undefined {
  const cells = shapes.filter(isCell).sort((a, b) => a.box.left - b.box.left);
  if (cells.length === 0) return undefined;
  const [lefts, tops] = [startsOf(cells.map(({ box }) => box.left)), startsOf(cells.map(({ box }) => box.top))];
  const rows: GridCell[][] = tops.map(() => []);
  for (const { box, blocks } of cells) {
    const { left, top, right, bottom } = box;
    const row = Math.min(countBefore(tops, top), tops.length - 1);
    rows[row]?.push({
      text: flattenBlocks(blocks),
      rowSpan: countBefore(tops, bottom) - row,
      columnSpan: countBefore(lefts, right) - countBefore(lefts, left),
    });
  }
  return file.table(rows);
}
