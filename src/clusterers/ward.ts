// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { forEachPair } from "./distances.js";
import { type Points, rowNumbers } from "./points.js";
import type { Work } from "./work.js";

/** Two clusters were joined, each named by one of its points. */
interface Merge {
  kept: number;
  absorbed: number;
  cost: number;
}

/** Ward's merges, cheapest first, by the nearest-neighbour chain. */
export async function wardMerges(points: Points, work: Work): Promise<Merge[]> {
  const clusters = new Clusters(points.count);
  await forEachPair(points, work, (low, high, squared) => {
    clusters.costs[clusters.indexOf(low, high)] = squared;
  });
  const merges: Merge[] = [];
  const chain: number[] = [];
  while (clusters.active.length > 1) {
    if (chain.length === 0) chain.push(clusters.active[0]!);
    const previous = chain.at(-2);
    const nearest = clusters.nearestTo(chain.at(-1)!, previous);
    if (nearest !== previous) chain.push(nearest);
    else {
      merges.push(clusters.merge(chain.pop()!, chain.pop()!));
      await work.pause();
    }
  }
  return merges.sort((a, b) => a.cost - b.cost);
}

/** Each point's cluster when `k` are left. Identical points are never parted, so there may be fewer. */
export function cutMerges(merges: Merge[], k: number): Int32Array {
  const parents = rowNumbers(merges.length + 1);
  const rootOf = (point: number): number => {
    let root = point;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]!]!;
    return root;
  };
  for (const [at, { kept, absorbed, cost }] of merges.entries()) {
    if (at >= parents.length - k && cost > 0) break;
    parents[rootOf(absorbed)] = rootOf(kept);
  }
  const labels = new Map<number, number>();
  return parents.map((_, point) => {
    const root = rootOf(point);
    if (!labels.has(root)) labels.set(root, labels.size);
    return labels.get(root)!;
  });
}

class Clusters {
  /** The cost of joining each pair: one triangle of the table. */
  readonly costs: Float64Array;
  readonly active: number[];
  private readonly sizes: Float64Array;

  constructor(count: number) {
    this.costs = new Float64Array((count * (count - 1)) / 2);
    this.active = [...rowNumbers(count)];
    this.sizes = new Float64Array(count).fill(1);
  }

  indexOf(a: number, b: number): number {
    return a < b ? ((b * (b - 1)) >> 1) + a : ((a * (a - 1)) >> 1) + b;
  }

  /** `preferred` wins a tie, or the chain could go round in a circle. */
  nearestTo(cluster: number, preferred: number | undefined): number {
    let nearest = preferred ?? -1;
    let least = preferred === undefined ? Infinity : this.costs[this.indexOf(cluster, preferred)]!;
    for (const other of this.active) {
      if (other === cluster) continue;
      const cost = this.costs[this.indexOf(cluster, other)]!;
      if (cost >= least) continue;
      least = cost;
      nearest = other;
    }
    return nearest;
  }

  /** Updates the costs by Lance and Williams's formula. */
  merge(absorbed: number, kept: number): Merge {
    const { costs, sizes, active } = this;
    const cost = costs[this.indexOf(kept, absorbed)]!;
    const keptSize = sizes[kept]!;
    const absorbedSize = sizes[absorbed]!;
    active.splice(active.indexOf(absorbed), 1);
    for (const other of active) {
      if (other === kept) continue;
      const size = sizes[other]!;
      const at = this.indexOf(kept, other);
      const joined = (size + keptSize) * costs[at]! + (size + absorbedSize) * costs[this.indexOf(absorbed, other)]!;
      costs[at] = (joined - size * cost) / (size + keptSize + absorbedSize);
    }
    sizes[kept] = keptSize + absorbedSize;
    return { kept, absorbed, cost };
  }
}
