// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { addScaled, dot, eigenpairs, orthonormalize } from "./dense.js";

/** Text's singular values fall slowly, so the search needs both spare directions and several passes. */
const SPARE_DIRECTIONS = 16;
const POWER_ITERATIONS = 7;
/** An eigenvalue under this share of the largest is rounding. */
const NEGLIGIBLE = 1e-10;

export interface SparseMatrix {
  columnCount: number;
  /** Where each row ends in `columns` and `values`. */
  ends: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** Up to `count` leading right singular vectors, by Halko, Martinsson and Tropp's randomized method. */
export async function rightSingularVectors(
  matrix: SparseMatrix,
  count: number,
  { seed, signal }: { seed: number; signal?: AbortSignal },
): Promise<Float64Array[]> {
  const transposed = transpose(matrix);
  const rowCount = matrix.ends.length;
  const width = Math.min(count + SPARE_DIRECTIONS, rowCount);
  let images = Array.from({ length: width }, (_, at) => randomVector(rowCount, `${seed} ${at}`));
  let basis = images;
  for (let iteration = 0; iteration <= POWER_ITERATIONS; iteration++) {
    basis = orthonormalize(images);
    images = inFours(basis, (four) => multiply(matrix, multiply(transposed, four)));
    await setImmediate();
    signal?.throwIfAborted();
  }
  const pairs = eigenpairs(basis.map((vector) => Float64Array.from(images, (image) => dot(vector, image))));
  const kept = pairs.slice(0, count).filter(({ value }) => value > NEGLIGIBLE * pairs[0]!.value);
  const lefts = kept.map(({ value, vector }) => {
    const left = new Float64Array(rowCount);
    for (const [at, axis] of basis.entries()) addScaled(left, axis, vector[at]! / Math.sqrt(value));
    return left;
  });
  return inFours(lefts, (four) => multiply(transposed, four));
}

function randomVector(length: number, seed: string): Float64Array {
  const bytes = createHash("shake256", { outputLength: 2 * length })
    .update(seed)
    .digest();
  return new Float64Array(length).map((_, at) => bytes.readInt16LE(2 * at) + 0.5);
}

type Four = [Float64Array, Float64Array, Float64Array, Float64Array];

/** Maps vectors four at a time. The last four are filled up with repeats. */
function inFours(vectors: Float64Array[], map: (four: Four) => Four): Float64Array[] {
  const mapped: Float64Array[] = [];
  for (let first = 0; first < vectors.length; first += 4) {
    mapped.push(...map([0, 1, 2, 3].map((offset) => vectors[first + offset] ?? vectors[first]!) as Four));
  }
  return mapped.slice(0, vectors.length);
}

/** Reading the matrix is most of the work, so each pass over it serves four vectors. */
function multiply({ ends, columns, values }: SparseMatrix, vectors: Four): Four {
  const [a, b, c, d] = vectors;
  const products = vectors.map(() => new Float64Array(ends.length)) as Four;
  for (let row = 0, at = 0; row < ends.length; row++) {
    let sumA = 0;
    let sumB = 0;
    let sumC = 0;
    let sumD = 0;
    for (const end = ends[row]!; at < end; at++) {
      const column = columns[at]!;
      const value = values[at]!;
      sumA += value * a[column]!;
      sumB += value * b[column]!;
      sumC += value * c[column]!;
      sumD += value * d[column]!;
    }
    products[0][row] = sumA;
    products[1][row] = sumB;
    products[2][row] = sumC;
    products[3][row] = sumD;
  }
  return products;
}

function transpose({ columnCount, ends, columns, values }: SparseMatrix): SparseMatrix {
  const cursors = new Int32Array(columnCount + 1);
  for (const column of columns) cursors[column + 1]!++;
  for (let column = 1; column < columnCount; column++) cursors[column]! += cursors[column - 1]!;
  const moved = { columns: new Int32Array(columns.length), values: new Float64Array(values.length) };
  for (let row = 0, at = 0; row < ends.length; row++) {
    for (; at < ends[row]!; at++) {
      const place = cursors[columns[at]!]!++;
      moved.columns[place] = row;
      moved.values[place] = values[at]!;
    }
  }
  return { columnCount: ends.length, ends: cursors.subarray(0, columnCount), ...moved };
}
