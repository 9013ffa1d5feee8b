// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { DocsluiceError } from "../core/errors.js";
import { plural } from "../core/text.js";
import { createKernel, type Kernel, MAX_KERNEL_NUMBERS, PRODUCT_COUNT } from "./kernel.js";

/** Vectors of one even dimension, row after row, with the squared length of each. */
export class Rows {
  readonly norms: Float64Array;

  constructor(
    readonly count: number,
    readonly dimension: number,
    readonly values: Float64Array = new Float64Array(count * dimension),
  ) {
    this.norms = new Float64Array(count);
  }

  row(row: number): Float64Array {
    return this.values.subarray(row * this.dimension, (row + 1) * this.dimension);
  }

  /** Brings a row's norm up to date. */
  measure(row: number): void {
    this.norms[row] = dot(this.values, row * this.dimension, this.values, row * this.dimension, this.dimension);
  }

  /** Adds `weight` times a row to the vector at `offset` in `target`. */
  addRowTo(target: Float64Array, offset: number, row: number, weight: number): void {
    const { values, dimension } = this;
    for (let axis = 0, at = row * dimension; axis < dimension; axis++) target[offset + axis]! += weight * values[at++]!;
  }

  copyRows(rows: ArrayLike<number>): Rows {
    return this.copyInto(new Rows(rows.length, this.dimension), rows);
  }

  protected copyInto<Target extends Rows>(target: Target, rows: ArrayLike<number>): Target {
    for (let at = 0; at < rows.length; at++) {
      target.values.set(this.row(rows[at]!), at * this.dimension);
      target.norms[at] = this.norms[rows[at]!]!;
    }
    return target;
  }
}

/** Rows that live in the kernel's memory, after its results and room for four rows to measure them against. */
export class Points extends Rows {
  readonly kernel: Kernel;

  private constructor(count: number, dimension: number) {
    const start = PRODUCT_COUNT + 4 * dimension;
    if (start + count * dimension > MAX_KERNEL_NUMBERS) {
      const detail = `The embeddings of ${plural(count, "item")} take over 4 GiB. Use fewer items or dimensions.`;
      throw new DocsluiceError("LIMIT_EXCEEDED", detail);
    }
    const kernel = createKernel(start + count * dimension);
    super(count, dimension, kernel.memory.subarray(start));
    this.kernel = kernel;
  }

  /**
   * Copies vectors, scaled and moved so that their mean is the origin. No grouping depends on either,
   * and distances worked out from dot products then neither overflow nor cancel.
   */
  static centred(vectors: readonly ArrayLike<number>[]): Points {
    const given = vectors[0]?.length ?? 0;
    const points = new Points(vectors.length, given + (given % 2));
    const { count, dimension, values } = points;
    for (let row = 0; row < count; row++) values.set(vectors[row]!, row * dimension);
    const scale = largestOf(values) || 1;
    const mean = new Float64Array(dimension);
    for (let row = 0; row < count; row++) points.addRowTo(mean, 0, row, 1 / scale / count);
    for (let row = 0; row < count; row++) {
      rescale(points.row(row), scale, mean);
      points.measure(row);
    }
    return points;
  }

  select(rows: ArrayLike<number>): Points {
    return this.copyInto(new Points(rows.length, this.dimension), rows);
  }

  get allAlike(): boolean {
    return this.values.every((value, at) => value === this.values[at % this.dimension]);
  }
}

function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]!));
  return largest;
}

function rescale(row: Float64Array, scale: number, mean: Float64Array): void {
  for (let axis = 0; axis < row.length; axis++) row[axis] = row[axis]! / scale - mean[axis]!;
}

/** For an even length. It adds in the kernel's order, so that copies of a point are exactly 0 apart. */
export function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, length: number): number {
  let even = 0;
  let odd = 0;
  for (let axis = 0; axis < length; axis += 2) {
    even += a[aStart + axis]! * b[bStart + axis]!;
    odd += a[aStart + axis + 1]! * b[bStart + axis + 1]!;
  }
  return even + odd;
}

/** The numbers from 0 up to `count`. */
export function rowNumbers(count: number): Int32Array {
  return new Int32Array(count).map((_, row) => row);
}
