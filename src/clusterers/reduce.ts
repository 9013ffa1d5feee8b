import { checkOptions, type Rules, rule } from "../core/options.js";
import { CLUSTER_RULES } from "./cluster.js";
import { type EmbeddedItems, readItems, type SizeLimit } from "./items.js";
import type { Points } from "./points.js";
import { findAffinities, NEIGHBOURS_PER_PERPLEXITY } from "./tsne/affinities.js";
import { descend } from "./tsne/descent.js";
import { principalPositions, randomPositions } from "./tsne/start.js";
import { startWork } from "./work.js";

export interface ReduceOptions {
  /** About how many neighbours each item keeps close. Default: 30. It is lowered to a third of the other items. */
  perplexity?: number;
  /** The same items and seed give the same coordinates. Default: 0. */
  seed?: number;
  signal?: AbortSignal;
}

export const REDUCE_RULES: Rules<ReduceOptions> = {
  perplexity: rule.positive("about how many neighbours t-SNE keeps close (30)"),
  seed: CLUSTER_RULES.seed,
  signal: rule.signal(),
};

/** The search for neighbours is exact, and takes minutes at this size. */
export const MAP_LIMIT: SizeLimit = {
  method: "t-SNE's search for neighbours",
  most: 50_000,
  alternative: "Map a sample of them; k-means can still cluster them all.",
};

const DEFAULT_PERPLEXITY = 30;
/** At 1 a point heeds its nearest neighbour alone, and groups of three fall apart. */
const MIN_LOWERED_PERPLEXITY = 2;
/** A small map depends much on its start, so it gets as many starts as cost no more than one of this many items. */
const RESTART_BUDGET = 1500;
const MAX_STARTS = 5;

/** Places items on a plane by Barnes-Hut t-SNE, so that near embeddings stay near. The order is kept. */
export async function reduceDimensions(
  items: EmbeddedItems,
  options: ReduceOptions = {},
): Promise<{ id: string; coordinates: [number, number] }[]> {
  checkOptions(options, REDUCE_RULES);
  const { ids, points } = await readItems(items, MAP_LIMIT, options.signal);
  const positions = await layOut(points, options);
  return ids.map((id, row) => ({ id, coordinates: [positions[2 * row] as number, positions[2 * row + 1] as number] }));
}

async function layOut(points: Points, options: ReduceOptions): Promise<Float64Array> {
  if (points.allAlike) return new Float64Array(2 * points.count);
  // Any two places are a perfect map of two items.
  if (points.count === 2) return Float64Array.of(-1, 0, 1, 0);
  const work = startWork(options);
  const lowered = Math.max(MIN_LOWERED_PERPLEXITY, (points.count - 1) / NEIGHBOURS_PER_PERPLEXITY);
  const perplexity = Math.min(options.perplexity ?? DEFAULT_PERPLEXITY, lowered, points.count / 2);
  const affinities = await findAffinities(points, perplexity, work);
  const positions = await principalPositions(points, work);
  let best = { positions, cost: await descend(positions, affinities, work) };
  for (let start = 2; start <= Math.min(MAX_STARTS, RESTART_BUDGET / points.count); start++) {
    const other = randomPositions(points.count, work);
    const cost = await descend(other, affinities, work);
    if (cost < best.cost) best = { positions: other, cost };
  }
  return best.positions;
}
