// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { forEachPair } from "../distances.js";
import type { Points } from "../points.js";
import type { Work } from "../work.js";

/** Beyond three times the perplexity, neighbours have next to no weight. */
export const NEIGHBOURS_PER_PERPLEXITY = 3;
const ENTROPY_TOLERANCE = 1e-5;
const MAX_BISECTIONS = 100;

/** The pairs that attract each other, each once. The weights add up to a half. */
export interface Affinities {
  /** Where each point's pairs end in `partners` and `weights`. */
  ends: Int32Array;
  partners: Int32Array;
  weights: Float64Array;
}

export async function findAffinities(points: Points, perplexity: number, work: Work): Promise<Affinities> {
  const { count } = points;
  const size = Math.min(count - 1, Math.floor(NEIGHBOURS_PER_PERPLEXITY * perplexity) + 1);
  const nearest = new Neighbours(count, size);
  await forEachPair(points, work, (low, high, squared) => {
    if (squared < nearest.furthest[low]!) nearest.add(low, high, squared);
    if (squared < nearest.furthest[high]!) nearest.add(high, low, squared);
  });

  const pairs = Array.from({ length: count }, () => new Map<number, number>());
  for (let row = 0; row < count; row++) {
    const shares = calibrate(nearest.distances.subarray(row * size, (row + 1) * size), perplexity);
    for (let at = 0; at < size; at++) {
      const other = nearest.rows[row * size + at]!;
      const owned = pairs[Math.min(row, other)]!;
      const partner = Math.max(row, other);
      owned.set(partner, (owned.get(partner) ?? 0) + shares[at]! / (2 * count));
    }
    await work.pause();
  }

  const total = pairs.reduce((sum, owned) => sum + owned.size, 0);
  const affinities = { ends: new Int32Array(count), partners: new Int32Array(total), weights: new Float64Array(total) };
  for (let row = 0, at = 0; row < count; row++) {
    for (const [partner, weight] of pairs[row]!) {
      affinities.partners[at] = partner;
      affinities.weights[at++] = weight;
    }
    affinities.ends[row] = at;
  }
  return affinities;
}

/** For each point, a heap of the nearest others so far, with the furthest of them on top. */
class Neighbours {
  readonly rows: Int32Array;
  readonly distances: Float64Array;
  /** The top of each heap, side by side, since most pairs are turned away by it. */
  readonly furthest: Float64Array;

  constructor(
    count: number,
    private readonly size: number,
  ) {
    this.rows = new Int32Array(count * size);
    this.distances = new Float64Array(count * size).fill(Infinity);
    this.furthest = new Float64Array(count).fill(Infinity);
  }

  add(row: number, other: number, distance: number): void {
    const { rows, distances, size } = this;
    const start = row * size;
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && distances[start + child + 1]! > distances[start + child]!) child++;
      if (distances[start + child]! <= distance) break;
      distances[start + hole] = distances[start + child]!;
      rows[start + hole] = rows[start + child]!;
      hole = child;
    }
    distances[start + hole] = distance;
    rows[start + hole] = other;
    this.furthest[row] = distances[start]!;
  }
}

/** Shares that add up to 1, from the Gaussian whose width gives them this perplexity. */
function calibrate(squared: Float64Array, perplexity: number): Float64Array {
  const least = squared.reduce((a, b) => Math.min(a, b));
  const spread = squared.reduce((sum, value) => sum + (value - least), 0) / squared.length || 1;
  const shares = new Float64Array(squared.length);
  let total = 0;
  for (let step = 0, precision = 1, low = 0, high = Infinity; step < MAX_BISECTIONS; step++) {
    let weighted = 0;
    total = 0;
    for (let at = 0; at < squared.length; at++) {
      const exponent = (precision * (squared[at]! - least)) / spread;
      shares[at] = Math.exp(-exponent);
      total += shares[at]!;
      weighted += exponent * shares[at]!;
    }
    const excess = Math.log(total) + weighted / total - Math.log(perplexity);
    if (Math.abs(excess) < ENTROPY_TOLERANCE) break;
    if (excess > 0) low = precision;
    else high = precision;
    precision = high === Infinity ? precision * 2 : (low + high) / 2;
  }
  return shares.map((share) => share / total);
}
