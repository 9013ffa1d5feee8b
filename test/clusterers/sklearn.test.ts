import { describe, expect, test } from "vitest";
import { affinityPropagation } from "../../src/clusterers/affinity.js";
import { pairTable } from "../../src/clusterers/distances.js";
import { Points } from "../../src/clusterers/points.js";
import { meanSilhouette } from "../../src/clusterers/silhouette.js";
import { startWork } from "../../src/clusterers/work.js";
import { cluster, reduceDimensions } from "../../src/clusterers.js";
import { inertia, itemsOf, RECORDED, trustworthiness } from "./measures.js";

describe.each(RECORDED)("against scikit-learn on $name", (set) => {
  const { k, vectors } = set;
  const items = itemsOf(vectors);

  test("Ward gives the same partition", async () => {
    const expected = [...new Set(set.ward)].map((label) =>
      items.filter((_, row) => set.ward[row] === label).map(({ id }) => id),
    );
    expect(Object.values(await cluster(items, { algorithm: "ward", k })).sort()).toEqual(expected.sort());
  });

  test.each([0, 1, 2])("k-means has at most 1% more inertia, with seed %i", async (seed) => {
    const clusters = await cluster(items, { k, seed });
    expect(Object.keys(clusters)).toHaveLength(k);
    expect(inertia(vectors, clusters)).toBeLessThan(1.01 * set.inertia);
  });

  test("affinity propagation finds the same exemplars", async () => {
    expect([...(await affinityPropagation(Points.centred(vectors), startWork({})))]).toEqual(set.exemplars);
    expect(Object.keys(await cluster(items, { algorithm: "affinity" }))).toHaveLength(new Set(set.exemplars).size);
  });

  test("the silhouette is the same", async () => {
    const distances = await pairTable(Points.centred(vectors), startWork({}), Math.sqrt);
    expect(meanSilhouette(distances, Int32Array.from(set.ward), k)).toBeCloseTo(set.wardSilhouette, 9);
  });

  test("t-SNE is as trustworthy, within 0.01", async () => {
    const places = (await reduceDimensions(items)).map(({ coordinates }) => coordinates);
    expect(trustworthiness(vectors, places)).toBeGreaterThan(set.trustworthiness - 0.01);
  });
});
