// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { pairTable } from "./distances.js";
import type { Points } from "./points.js";
import type { Work } from "./work.js";

/** The silhouette needs every pair, and a sample of this size ranks the candidates as the whole set does. */
export const SILHOUETTE_SAMPLE = 2000;
/** More groups than this are no overview. A caller who wants them gives `k`. */
const MAX_CHOSEN_K = 20;

/** The `k` whose grouping has the best mean silhouette, or 1 if no grouping is better than none. */
export async function chooseK(
  points: Points,
  work: Work,
  labelsFor: (k: number) => Int32Array | Promise<Int32Array>,
): Promise<number> {
  const distances = await pairTable(points, work, Math.sqrt);
  const most = Math.min(MAX_CHOSEN_K, Math.ceil(points.count / 2));
  let best = { k: 1, score: 0 };
  for (let k = 2; k <= most; k++) {
    const score = meanSilhouette(distances, await labelsFor(k), k);
    if (score > best.score) best = { k, score };
    await work.pause();
  }
  return best.k;
}

/** `labels` are below `k`. A point alone in its cluster scores 0. */
export function meanSilhouette(distances: Float64Array, labels: Int32Array, k: number): number {
  const count = labels.length;
  const sizes = new Int32Array(k);
  for (const label of labels) sizes[label]!++;
  const sums = new Float64Array(k);
  let total = 0;
  for (let row = 0; row < count; row++) {
    const own = labels[row]!;
    if (sizes[own] === 1 || sizes[own] === count) continue;
    sums.fill(0);
    for (let other = 0; other < count; other++) sums[labels[other]!]! += distances[row * count + other]!;
    const within = sums[own]! / (sizes[own]! - 1);
    let between = Infinity;
    for (let label = 0; label < k; label++) {
      if (label !== own && sizes[label]! > 0) between = Math.min(between, sums[label]! / sizes[label]!);
    }
    if (between !== within) total += (between - within) / Math.max(between, within);
  }
  return total / count;
}
