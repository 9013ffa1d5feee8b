// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { distancesFromFour } from "./distances.js";
import { type Points, rowNumbers } from "./points.js";
import type { Random } from "./random.js";
import type { Work } from "./work.js";

export interface Seeding {
  /** The rows that are the first centres. There are fewer than `k` if the points have fewer places. */
  rows: number[];
  /** For each centre, every point's distance from it. */
  distances: Float32Array[];
}

/** Greedy k-means++: each centre is the best of a few points, drawn in proportion to their squared distance. */
export async function seedCentres(points: Points, k: number, work: Work): Promise<Seeding> {
  const all = rowNumbers(points.count);
  const nearest = new Float64Array(points.count).fill(Infinity);
  const out = new Float64Array(4 * points.count);
  const chosen = new Float64Array(points.count);
  // Arthur and Vassilvitskii's number of draws, rounded up to the fours that distances come in.
  const rounds = Math.ceil(Math.floor(2 + Math.log(k)) / 4);
  const seeding: Seeding = { rows: [], distances: [] };
  for (let total = Infinity; seeding.rows.length < k && total > 0; await work.pause()) {
    const isFirst = seeding.rows.length === 0;
    let best = { row: 0, total: Infinity };
    for (let round = 0; round < (isFirst ? 1 : rounds); round++) {
      const drawn = isFirst
        ? [Math.floor(work.random() * points.count)]
        : Array.from({ length: 4 }, () => drawRow(nearest, total, work.random));
      distancesFromFour(points.copyRows(drawn), 0, points, all, out);
      for (const [offset, row] of drawn.entries()) {
        const remaining = totalWith(nearest, out, offset);
        if (remaining >= best.total) continue;
        best = { row, total: remaining };
        for (let at = 0; at < chosen.length; at++) chosen[at] = out[4 * at + offset]!;
      }
    }
    total = best.total;
    seeding.rows.push(best.row);
    seeding.distances.push(adopt(nearest, chosen));
  }
  return seeding;
}

function drawRow(weights: Float64Array, total: number, random: Random): number {
  let left = random() * total;
  let drawn = 0;
  for (let row = 0; row < weights.length && left >= 0; row++) {
    if (weights[row] === 0) continue;
    drawn = row;
    left -= weights[row]!;
  }
  return drawn;
}

function totalWith(nearest: Float64Array, out: Float64Array, offset: number): number {
  let total = 0;
  for (let row = 0; row < nearest.length; row++) total += Math.min(nearest[row]!, out[4 * row + offset]!);
  return total;
}

function adopt(nearest: Float64Array, squared: Float64Array): Float32Array {
  const distances = new Float32Array(nearest.length);
  for (let row = 0; row < nearest.length; row++) {
    nearest[row] = Math.min(nearest[row]!, squared[row]!);
    distances[row] = Math.sqrt(squared[row]!);
  }
  return distances;
}
