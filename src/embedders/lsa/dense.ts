// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop

/** What is left of a vector under this share of its length is rounding, and no new direction. */
const RANK_TOLERANCE = 1e-9;
/** Jacobi's method needs about eight. */
const MAX_SWEEPS = 50;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at]! * b[at]!;
  return sum;
}

export function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let at = 0; at < target.length; at++) target[at]! += factor * source[at]!;
}

/** An orthonormal basis of the vectors' span, by Gram-Schmidt. It overwrites them. */
export function orthonormalize(vectors: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = Math.sqrt(dot(vector, vector));
    for (const axis of basis) addScaled(vector, axis, -dot(vector, axis));
    const length = Math.sqrt(dot(vector, vector));
    if (length <= RANK_TOLERANCE * before) continue;
    for (let at = 0; at < vector.length; at++) vector[at]! /= length;
    basis.push(vector);
  }
  return basis;
}

/** The eigenpairs of a symmetric matrix, largest first, by Jacobi's rotations. It overwrites the rows. */
export function eigenpairs(rows: Float64Array[]): { value: number; vector: Float64Array }[] {
  const vectors = rows.map((row, own) => row.map((_, at) => (at === own ? 1 : 0)));
  const negligible = Number.EPSILON * rows.reduce((trace, row, at) => trace + Math.abs(row[at]!), 0);
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < rows.length; p++) {
      for (let q = p + 1; q < rows.length; q++) {
        if (Math.abs(rows[p]![q]!) <= negligible) continue;
        rotated = true;
        const angle = Math.atan((2 * rows[p]![q]!) / (rows[q]![q]! - rows[p]![p]!)) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        rotate(rows[p]!, rows[q]!, cos, sin);
        rotate(vectors[p]!, vectors[q]!, cos, sin);
        for (const row of rows) {
          const first = row[p]!;
          row[p] = cos * first - sin * row[q]!;
          row[q] = sin * first + cos * row[q]!;
        }
      }
    }
  }
  return vectors.map((vector, at) => ({ value: rows[at]![at]!, vector })).sort((a, b) => b.value - a.value);
}

function rotate(a: Float64Array, b: Float64Array, cos: number, sin: number): void {
  for (let at = 0; at < a.length; at++) {
    const first = a[at]!;
    a[at] = cos * first - sin * b[at]!;
    b[at] = sin * first + cos * b[at]!;
  }
}
