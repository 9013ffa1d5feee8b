// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { dot, type Points, rowNumbers } from "./points.js";
import type { Work } from "./work.js";

/** Rows of this many bytes stay in the processor's cache while all the others pass by them. */
const BLOCK_BYTES = 128 * 1024;

export function squaredDistance(a: Points, aRow: number, b: Points, bRow: number): number {
  const product = dot(a.values, aRow * a.dimension, b.values, bRow * b.dimension, a.dimension);
  return Math.max(0, a.norms[aRow]! + b.norms[bRow]! - 2 * product);
}

/**
 * The squared distances from the four rows of `a` that begin at `first` to each of `rows` in `b`.
 * That from `first + r` to `rows[i]` goes to `out[4 * i + r]`. Past the end of `a`, its last row is repeated.
 *
 * Nearly all the time of clustering is spent here. Taking four rows against two keeps eight sums in
 * registers and reads each number once for several of them, which is about three times as fast as pair by pair.
 */
export function distancesFromFour(a: Points, first: number, b: Points, rows: Int32Array, out: Float64Array): void {
  const { dimension, values: left } = a;
  const right = b.values;
  const last = a.count - 1;
  const a0 = first * dimension;
  const a1 = Math.min(first + 1, last) * dimension;
  const a2 = Math.min(first + 2, last) * dimension;
  const a3 = Math.min(first + 3, last) * dimension;
  for (let next = 0; next < rows.length; next += 2) {
    const other = Math.min(next + 1, rows.length - 1);
    const b0 = rows[next]! * dimension;
    const b1 = rows[other]! * dimension;
    let p0 = 0;
    let p1 = 0;
    let p2 = 0;
    let p3 = 0;
    let q0 = 0;
    let q1 = 0;
    let q2 = 0;
    let q3 = 0;
    // The "| 0" spares the engine a check for overflow at each index.
    for (let axis = 0; axis < dimension; axis++) {
      const p = right[(b0 + axis) | 0]!;
      const q = right[(b1 + axis) | 0]!;
      const x0 = left[(a0 + axis) | 0]!;
      p0 += x0 * p;
      q0 += x0 * q;
      const x1 = left[(a1 + axis) | 0]!;
      p1 += x1 * p;
      q1 += x1 * q;
      const x2 = left[(a2 + axis) | 0]!;
      p2 += x2 * p;
      q2 += x2 * q;
      const x3 = left[(a3 + axis) | 0]!;
      p3 += x3 * p;
      q3 += x3 * q;
    }
    out[4 * next] = p0;
    out[4 * next + 1] = p1;
    out[4 * next + 2] = p2;
    out[4 * next + 3] = p3;
    out[4 * other] = q0;
    out[4 * other + 1] = q1;
    out[4 * other + 2] = q2;
    out[4 * other + 3] = q3;
  }
  for (let at = 0; at < 4 * rows.length; at++) {
    const squared = a.norms[Math.min(first + (at & 3), last)]! + b.norms[rows[at >> 2]!]! - 2 * out[at]!;
    out[at] = Math.max(0, squared);
  }
}

type PairVisitor = (low: number, high: number, squared: number) => void;

/** Visits each pair of rows once, with its squared distance. */
export async function forEachPair(points: Points, work: Work, visit: PairVisitor): Promise<void> {
  const blockRows = Math.max(4, Math.min(256, Math.floor(BLOCK_BYTES / 8 / points.dimension)));
  const all = rowNumbers(points.count);
  for (let start = 0; start < points.count; start += blockRows) {
    visitBlock(points, all.subarray(start, start + blockRows), visit);
    await work.pause();
  }
}

function visitBlock(points: Points, block: Int32Array, visit: PairVisitor): void {
  const out = new Float64Array(4 * block.length);
  for (let first = 0; first < block.at(-1)!; first += 4) {
    distancesFromFour(points, first, points, block, out);
    for (let offset = 0; offset < 4; offset++) {
      for (let at = 0; at < block.length; at++) {
        if (first + offset < block[at]!) visit(first + offset, block[at]!, out[4 * at + offset]!);
      }
    }
  }
}

/** The full table of `convert(squared distance)`, with zeros on its diagonal. */
export async function pairTable(
  points: Points,
  work: Work,
  convert: (squared: number) => number,
): Promise<Float64Array> {
  const { count } = points;
  const table = new Float64Array(count * count);
  await forEachPair(points, work, (low, high, squared) => {
    table[low * count + high] = table[high * count + low] = convert(squared);
  });
  return table;
}
