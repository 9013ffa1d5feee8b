export { type ClusterOptions, cluster } from "./clusterers/cluster.js";
export type { EmbeddedItem } from "./clusterers/items.js";
export { type ReduceOptions, reduceDimensions } from "./clusterers/reduce.js";
