import type { Box } from "../../matrix.js";
import { boundsOf, overlapX, overlapY } from "../geometry.js";

export interface Cluster<Item> extends Box {
  items: Item[];
}

export const gapBetween = (a: Box, b: Box): number => Math.max(-overlapX(a, b), -overlapY(a, b));

/** Gathers items until no two of the groups' bounds belong together. */
export function clustersOf<Item extends Box>(
  items: readonly Item[],
  belongTogether: (a: Cluster<Item>, b: Cluster<Item>) => boolean,
): Cluster<Item>[] {
  const clusters: Cluster<Item>[] = [];
  for (const item of items) {
    let cluster: Cluster<Item> = { ...boundsOf([item]), items: [item] };
    for (let at = clusters.length - 1; at >= 0; at--) {
      const other = clusters[at] as Cluster<Item>;
      if (!belongTogether(cluster, other)) continue;
      const [large, small] = other.items.length > cluster.items.length ? [other, cluster] : [cluster, other];
      for (const one of small.items) large.items.push(one);
      cluster = Object.assign(large, boundsOf([large, small]));
      clusters.splice(at, 1);
      // It has grown, and may now reach those that it has passed.
      at = clusters.length;
    }
    clusters.push(cluster);
  }
  return clusters;
}
