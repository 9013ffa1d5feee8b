import { DocsluiceError } from "../core/errors.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import { plural } from "../core/text.js";
import { affinityPropagation } from "./affinity.js";
import { type EmbeddedItems, readItems, type SizeLimit } from "./items.js";
import { kMeans } from "./kmeans.js";
import type { Points } from "./points.js";
import { sampleRows } from "./random.js";
import { chooseK, SILHOUETTE_SAMPLE } from "./silhouette.js";
import { cutMerges, wardMerges } from "./ward.js";
import { startWork, type Work } from "./work.js";

export interface ClusterOptions {
  /** How to group the items. Default: `"kmeans"`. */
  algorithm?: "kmeans" | "ward" | "affinity";
  /** How many clusters. Without it, the count from 2 to 20 with the best silhouette. `"affinity"` takes none. */
  k?: number;
  /** The same items and seed give the same clusters. Default: 0. */
  seed?: number;
  signal?: AbortSignal;
}

export type Algorithm = NonNullable<ClusterOptions["algorithm"]>;

export const CLUSTER_RULES: Rules<ClusterOptions> = {
  k: rule.integer(1, "how many clusters (chosen by silhouette)"),
  algorithm: rule.oneOf(["kmeans", "ward", "affinity"], "how to cluster (kmeans)"),
  seed: rule.integer(0, "the same seed gives the same result (0)"),
  signal: rule.signal(),
};

const USE_K_MEANS = 'Use the "kmeans" algorithm for more.';

/** At these sizes the tables of pairs take 400 and 600 MB. */
export const SIZE_LIMITS: Partial<Record<Algorithm, SizeLimit>> = {
  ward: { method: "Ward clustering", most: 10_000, alternative: USE_K_MEANS },
  affinity: { method: "Affinity propagation", most: 5000, alternative: USE_K_MEANS },
};

/** k-means keeps a bound for each item and centre: 2 GB at this many. */
const MAX_BOUNDS = 500_000_000;
/** Enough starts to rank the candidates for `k`. The chosen one then gets the full number. */
const TRIAL_RESTARTS = 4;

export function checkClusterOptions(options: ClusterOptions): void {
  checkOptions(options, CLUSTER_RULES);
  if (options.algorithm === "affinity" && options.k !== undefined) {
    throw invalidOption('Affinity propagation finds the number of clusters itself. Leave out "k", or use "kmeans".');
  }
}

/** Groups items by the Euclidean distance of their embeddings: `{ "cluster 0": [ids], ... }`, largest first. */
export async function cluster(items: EmbeddedItems, options: ClusterOptions = {}): Promise<Record<string, string[]>> {
  checkClusterOptions(options);
  const { algorithm = "kmeans", k } = options;
  const { ids, points } = await readItems(items, SIZE_LIMITS[algorithm], options.signal);
  if (ids.length === 0) return {};
  if (k !== undefined && k > ids.length) {
    throw invalidOption(
      `"k" is ${k}, which is more than the ${plural(ids.length, "item")} given. Lower it or leave it out.`,
    );
  }
  if (k === 1 || points.allAlike) return { "cluster 0": ids };

  const labels = await LABELLERS[algorithm](points, k, startWork(options));
  const groups = new Map<number | undefined, string[]>();
  for (const [row, id] of ids.entries()) {
    const group = groups.get(labels[row]);
    if (group) group.push(id);
    else groups.set(labels[row], [id]);
  }
  const largestFirst = [...groups.values()].sort((a, b) => b.length - a.length);
  return Object.fromEntries(largestFirst.map((group, number) => [`cluster ${number}`, group]));
}

const LABELLERS: Record<Algorithm, (points: Points, k: number | undefined, work: Work) => Promise<Int32Array>> = {
  async kmeans(points, k, work) {
    if (k === undefined) {
      const sample = points.select(sampleRows(points.count, SILHOUETTE_SAMPLE, work.random));
      return kMeans(points, await chooseK(sample, work, (tried) => kMeans(sample, tried, work, TRIAL_RESTARTS)), work);
    }
    if (points.count * k <= MAX_BOUNDS) return kMeans(points, k, work);
    const most = Math.floor(MAX_BOUNDS / points.count);
    throw new DocsluiceError("LIMIT_EXCEEDED", `For ${plural(points.count, "item")}, "k" can be at most ${most}.`);
  },

  async ward(points, k, work) {
    const merges = await wardMerges(points, work);
    if (k !== undefined) return cutMerges(merges, k);
    const rows = sampleRows(points.count, SILHOUETTE_SAMPLE, work.random);
    const chosen = await chooseK(points.select(rows), work, (tried) => {
      const labels = cutMerges(merges, tried);
      return rows.map((row) => labels[row] as number);
    });
    return cutMerges(merges, chosen);
  },

  affinity: (points, _k, work) => affinityPropagation(points, work),
};
