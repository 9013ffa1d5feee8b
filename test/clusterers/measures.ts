import { readFileSync } from "node:fs";

export interface RecordedSet {
  name: string;
  k: number;
  vectors: number[][];
  inertia: number;
  trustworthiness: number;
  wardSilhouette: number;
  ward: number[];
  exemplars: number[];
}

export const RECORDED: RecordedSet[] = JSON.parse(
  readFileSync(new URL("fixtures/sklearn.json", import.meta.url), "utf8"),
).sets;

export const itemsOf = (vectors: number[][]) => vectors.map((embedding, row) => ({ id: String(row), embedding }));

export const squared = (a: number[], b: number[]) => a.reduce((sum, value, at) => sum + (value - b[at]!) ** 2, 0);

export const meanOf = (vectors: number[][]) =>
  vectors[0]!.map((_, axis) => vectors.reduce((sum, vector) => sum + vector[axis]!, 0) / vectors.length);

export function inertia(vectors: number[][], clusters: Record<string, string[]>) {
  return Object.values(clusters).reduce((total, ids) => {
    const members = ids.map((id) => vectors[Number(id)]!);
    const centre = meanOf(members);
    return members.reduce((sum, member) => sum + squared(member, centre), total);
  }, 0);
}

/** Venna and Kaski's measure: 1 when each point's neighbours on the map are its true neighbours. */
export function trustworthiness(vectors: number[][], places: number[][], size = 10) {
  const count = vectors.length;
  const othersByDistance = (space: number[][], row: number) => {
    const distances = space.map((other) => squared(other, space[row]!));
    return [...space.keys()].filter((other) => other !== row).sort((a, b) => distances[a]! - distances[b]!);
  };
  let penalty = 0;
  for (let row = 0; row < count; row++) {
    const ranked = othersByDistance(vectors, row);
    for (const other of othersByDistance(places, row).slice(0, size))
      penalty += Math.max(0, ranked.indexOf(other) + 1 - size);
  }
  return 1 - (2 * penalty) / (count * size * (2 * count - 3 * size - 1));
}
