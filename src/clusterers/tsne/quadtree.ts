// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { rowNumbers } from "../points.js";

/** A cell stands for its points when its side is under this share of its distance. */
const THETA = 0.5;
/** Points closer than this are one place, which also bounds the tree's depth. */
const MIN_SIDE = 1e-9;
/** A cell is its centre of mass (x, y), its point count, and the squared distance from which it stands for them. */
const CELL = 4;

/** A Barnes-Hut tree in flat arrays. Cells are in depth-first order, so a walk needs no stack. */
export class Quadtree {
  private readonly cells: Float64Array;
  /** For each cell, the first cell that is not inside it. */
  private readonly skips: Int32Array;
  /** The points, with those of each cell side by side. */
  private readonly order: Int32Array;
  private cellCount = 0;

  /** `positions` holds x and y of each point in turn, and is read again at each `repel`. */
  constructor(private readonly positions: Float64Array) {
    const count = positions.length / 2;
    // A cell that is split has two parts or more.
    this.cells = new Float64Array(2 * count * CELL);
    this.skips = new Int32Array(2 * count);
    this.order = rowNumbers(count);
  }

  /** Writes each point's repulsion to `forces`, and returns the sum that they are to be divided by. */
  repel(forces: Float64Array): number {
    this.cellCount = 0;
    this.build(0, this.order.length);
    const { cells, skips, order, positions, cellCount } = this;
    let total = 0;
    // In the tree's order, each walk is much like the last, which the processor predicts well.
    for (let next = 0; next < order.length; next++) {
      const at = 2 * order[next]!;
      const x = positions[at]!;
      const y = positions[at + 1]!;
      let forceX = 0;
      let forceY = 0;
      for (let cell = 0; cell < cellCount; ) {
        const start = (cell * CELL) | 0;
        const dx = x - cells[start]!;
        const dy = y - cells[(start + 1) | 0]!;
        const squared = dx * dx + dy * dy;
        if (squared < cells[(start + 3) | 0]!) {
          cell++;
          continue;
        }
        const closeness = 1 / (1 + squared);
        const weight = cells[(start + 2) | 0]! * closeness;
        total += weight;
        forceX += weight * closeness * dx;
        forceY += weight * closeness * dy;
        cell = skips[cell]!;
      }
      forces[at] = forceX;
      forces[at + 1] = forceY;
    }
    // Each point has met itself once.
    return total - order.length;
  }

  private build(start: number, end: number): void {
    if (start === end) return;
    const { positions, order, cells } = this;
    let left = Infinity;
    let right = -Infinity;
    let bottom = Infinity;
    let top = -Infinity;
    let sumX = 0;
    let sumY = 0;
    for (let next = start; next < end; next++) {
      const x = positions[2 * order[next]!]!;
      const y = positions[2 * order[next]! + 1]!;
      sumX += x;
      sumY += y;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < bottom) bottom = y;
      if (y > top) top = y;
    }
    const side = Math.max(right - left, top - bottom);
    const isLeaf = side < MIN_SIDE;
    const cell = this.cellCount++;
    cells[cell * CELL] = sumX / (end - start);
    cells[cell * CELL + 1] = sumY / (end - start);
    cells[cell * CELL + 2] = end - start;
    cells[cell * CELL + 3] = isLeaf ? 0 : (side / THETA) ** 2;
    if (!isLeaf) {
      const middle = this.partition(start, end, 0, (left + right) / 2);
      const lowerLeftEnd = this.partition(start, middle, 1, (bottom + top) / 2);
      const lowerRightEnd = this.partition(middle, end, 1, (bottom + top) / 2);
      this.build(start, lowerLeftEnd);
      this.build(lowerLeftEnd, middle);
      this.build(middle, lowerRightEnd);
      this.build(lowerRightEnd, end);
    }
    this.skips[cell] = this.cellCount;
  }

  /** Moves the points below `limit` on an axis to the front, and returns where they end. */
  private partition(start: number, end: number, axis: number, limit: number): number {
    const { positions, order } = this;
    let boundary = start;
    for (let next = start; next < end; next++) {
      const point = order[next]!;
      if (positions[2 * point + axis]! >= limit) continue;
      order[next] = order[boundary]!;
      order[boundary++] = point;
    }
    return boundary;
  }
}
