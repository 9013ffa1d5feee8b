// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop

/** Vectors of one dimension, row after row, with the squared length of each. */
export class Points {
  readonly values: Float64Array;
  readonly norms: Float64Array;

  constructor(
    readonly count: number,
    readonly dimension: number,
  ) {
    this.values = new Float64Array(count * dimension);
    this.norms = new Float64Array(count);
  }

  /**
   * Copies vectors, scaled and moved so that their mean is the origin. No grouping depends on either,
   * and distances worked out from dot products then neither overflow nor cancel.
   */
  static centred(vectors: readonly ArrayLike<number>[]): Points {
    const points = new Points(vectors.length, vectors[0]?.length ?? 0);
    const { count, dimension, values } = points;
    for (let row = 0; row < count; row++) values.set(vectors[row]!, row * dimension);
    let largest = 0;
    for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]!));
    const scale = largest || 1;
    const mean = new Float64Array(dimension);
    for (let row = 0; row < count; row++) points.addRowTo(mean, 0, row, 1 / scale / count);
    for (let row = 0, at = 0; row < count; row++) {
      for (let axis = 0; axis < dimension; axis++, at++) values[at] = values[at]! / scale - mean[axis]!;
      points.measure(row);
    }
    return points;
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

  select(rows: ArrayLike<number>): Points {
    const selected = new Points(rows.length, this.dimension);
    for (let at = 0; at < rows.length; at++) {
      selected.values.set(this.row(rows[at]!), at * this.dimension);
      selected.norms[at] = this.norms[rows[at]!]!;
    }
    return selected;
  }

  get allAlike(): boolean {
    return this.values.every((value, at) => value === this.values[at % this.dimension]);
  }
}

export function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, length: number): number {
  let sum = 0;
  for (let axis = 0; axis < length; axis++) sum += a[aStart + axis]! * b[bStart + axis]!;
  return sum;
}

/** The numbers from 0 up to `count`. */
export function rowNumbers(count: number): Int32Array {
  return new Int32Array(count).map((_, row) => row);
}
