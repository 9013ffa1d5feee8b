// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { PRODUCT_COUNT } from "./kernel.js";
import { type Points, type Rows, rowNumbers } from "./points.js";
import type { Work } from "./work.js";

/** Rows of this many bytes stay in the processor's cache while all the others pass by them. */
const BLOCK_BYTES = 128 * 1024;

/**
 * The squared distances from the four rows of `a` that begin at `first` to each of `rows` in `b`.
 * That from `first + r` to `rows[i]` goes to `out[4 * i + r]`, and means nothing if `a` has no such row.
 */
export function distancesFromFour(a: Rows, first: number, b: Points, rows: Int32Array, out: Float64Array): void {
  const { memory, products } = b.kernel;
  memory.set(a.values.subarray(first * a.dimension, (first + 4) * a.dimension), PRODUCT_COUNT);
  const norms = Float64Array.of(0, 1, 2, 3).map((offset) => a.norms[first + offset] ?? 0);
  const bytes = 8 * a.dimension;
  const four = 8 * PRODUCT_COUNT;
  const start = b.values.byteOffset;
  for (let next = 0; next < rows.length; next += 2) {
    const other = Math.min(next + 1, rows.length - 1);
    const one = rows[next]!;
    const two = rows[other]!;
    products(four, four + bytes, four + 2 * bytes, four + 3 * bytes, start + one * bytes, start + two * bytes, bytes);
    for (let offset = 0; offset < 4; offset++) {
      out[4 * next + offset] = Math.max(0, norms[offset]! + b.norms[one]! - 2 * memory[offset]!);
      out[4 * other + offset] = Math.max(0, norms[offset]! + b.norms[two]! - 2 * memory[4 + offset]!);
    }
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
