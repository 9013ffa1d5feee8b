import { type Algorithm, cluster } from "../clusterers/cluster.js";
import type { MapCluster } from "../clusterers/map/html.js";
import { sampleRows, seededRandom } from "../clusterers/random.js";
import { MAP_LIMIT, reduceDimensions } from "../clusterers/reduce.js";
import { type Context, warning } from "../core/context.js";
import { plural } from "../core/text.js";
import { MEDIA_TYPES, type MediaType, type VectorItem } from "./items.js";
import { tellingWords } from "./words.js";

export interface ArrangeOptions {
  /** How many clusters for each media type. A type without a count has it chosen by silhouette. */
  clusters?: Partial<Record<MediaType, number>>;
  algorithm?: Algorithm;
  perplexity?: number;
  seed?: number;
}

/** The items of one media type, grouped and placed. */
interface Arrangement {
  mediaType: MediaType;
  items: VectorItem[];
  clusters: Record<string, string[]>;
  places: Map<string, [number, number]>;
}

/** The gap between the maps of two media types, as a share of the width that each is given. */
const GAP = 0.25;
/** The side of the square that each media type's map fills when there are several. */
const PANEL_SIDE = 100;
/** Finer than any screen shows, and it keeps the report small. */
const round = (value: number): number => Math.round(value * 1e4) / 1e4 || 0;

/** Each media type has a model of its own, so each is clustered and mapped apart from the others. */
export async function arrange(all: VectorItem[], options: ArrangeOptions, context: Context): Promise<Arrangement[]> {
  const { algorithm, perplexity, seed } = options;
  const { signal } = context;
  const arrangements: Arrangement[] = [];
  let number = 0;
  for (const mediaType of MEDIA_TYPES) {
    const items = all.filter((item) => item.mediaType === mediaType);
    if (items.length === 0) continue;
    const asked = options.clusters?.[mediaType];
    const k = asked && Math.min(asked, items.length);
    const groups = Object.values(await cluster(items, { algorithm, k, seed, signal }));
    if (asked && groups.length < asked) {
      const detail = `${asked} clusters were asked for, and there are only ${plural(groups.length, "distinct item")}.`;
      context.warn(warning("FEWER_CLUSTERS", mediaType, detail));
    }
    const placed = await reduceDimensions(toMap(items, seed ?? 0, context), { perplexity, seed, signal });
    arrangements.push({
      mediaType,
      items,
      clusters: Object.fromEntries(groups.map((ids) => [`cluster ${number++}`, ids])),
      places: new Map(placed.map(({ id, coordinates }) => [id, coordinates])),
    });
  }
  for (const [panel, { places }] of arrangements.entries()) {
    if (arrangements.length > 1) fitPanel([...places.values()], panel);
    for (const [id, [x, y]] of places) places.set(id, [round(x), round(y)]);
  }
  return arrangements;
}

function toMap(items: VectorItem[], seed: number, context: Context): VectorItem[] {
  if (items.length <= MAP_LIMIT.most) return items;
  const detail = `all ${plural(items.length, "item")} are clustered, and a sample of ${MAP_LIMIT.most.toLocaleString("en-US")} gets coordinates.`;
  context.warn(warning("MAP_SAMPLED", items[0]?.mediaType ?? "", detail));
  return Array.from(sampleRows(items.length, MAP_LIMIT.most, seededRandom(seed)), (row) => items[row] as VectorItem);
}

/** Moves and scales points into their own square of a grid two wide. */
function fitPanel(points: [number, number][], panel: number): void {
  const extentOf = (axis: 0 | 1): { middle: number; length: number } => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    return { middle: (low + high) / 2, length: high - low };
  };
  const [across, down] = [extentOf(0), extentOf(1)];
  const scale = PANEL_SIDE / (Math.max(across.length, down.length) || 1);
  const pitch = PANEL_SIDE * (1 + GAP);
  for (const point of points) {
    point[0] = (point[0] - across.middle) * scale + (panel % 2) * pitch;
    point[1] = (point[1] - down.middle) * scale - Math.floor(panel / 2) * pitch;
  }
}

export function toMapClusters({ mediaType, items, clusters, places }: Arrangement): MapCluster[] {
  const byId = new Map(items.map((item) => [item.id, item]));
  const members = Object.values(clusters).map((ids) => ids.map((id) => byId.get(id) as VectorItem));
  const words = tellingWords(members.map((group) => group.map((item) => item.words)));
  return Object.keys(clusters).map((name, at) => ({
    name,
    words: mediaType === "text" ? (words[at] ?? []) : [mediaType],
    points: (members[at] ?? []).flatMap(({ id, source, excerpt }) => {
      const coordinates = places.get(id);
      return coordinates ? [{ id, coordinates, source: source === id ? "" : source, excerpt }] : [];
    }),
  }));
}
