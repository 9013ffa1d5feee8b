import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pairTable } from "../../src/clusterers/distances.js";
import { Points } from "../../src/clusterers/points.js";
import { seededRandom } from "../../src/clusterers/random.js";
import { startWork } from "../../src/clusterers/work.js";
import { cluster, reduceDimensions } from "../../src/clusterers.js";
import { failure } from "../support/load.js";
import { itemsOf, meanOf, RECORDED, squared } from "./measures.js";

const ALGORITHMS = ["kmeans", "ward", "affinity"] as const;
const NOISE = itemsOf(RECORDED.at(-1)!.vectors);

/** Tight groups of these sizes, each on an axis of its own. */
function groups(sizes: number[], scale = 1, shift = 0) {
  const random = seededRandom(7);
  const near = (group: number) => sizes.map((_, axis) => shift + scale * ((axis === group ? 10 : 0) + random()));
  return itemsOf(sizes.flatMap((size, group) => Array.from({ length: size }, () => near(group))));
}
const sizesOf = (clusters: Record<string, string[]>) => Object.values(clusters).map((ids) => ids.length);

const smallSets = fc.integer({ min: 1, max: 4 }).chain((length) =>
  fc.array(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: length, maxLength: length }), {
    minLength: 1,
    maxLength: 30,
    size: "max",
  }),
);

describe.each(ALGORITHMS)("%s", (algorithm) => {
  test("finds the number of groups, and names them largest first", async () => {
    const clusters = await cluster(groups([5, 20, 9, 12]), { algorithm });
    expect(Object.keys(clusters)).toEqual(["cluster 0", "cluster 1", "cluster 2", "cluster 3"]);
    expect(sizesOf(clusters)).toEqual([20, 12, 9, 5]);
    expect(clusters["cluster 3"]).toEqual(["0", "1", "2", "3", "4"]);
  });

  test.each([
    [1e200, 0],
    [1e-200, 0],
    [1, 1e9],
  ])("is not misled by a scale of %d or a shift of %d", async (scale, shift) => {
    expect(sizesOf(await cluster(groups([6, 5, 4], scale, shift), { algorithm }))).toEqual([6, 5, 4]);
  });

  test("takes none, one, two or identical items", async () => {
    expect(await cluster([], { algorithm })).toEqual({});
    expect(await cluster(itemsOf([[1]]), { algorithm })).toEqual({ "cluster 0": ["0"] });
    expect(Object.values(await cluster(itemsOf([[1], [2]]), { algorithm })).flat()).toEqual(["0", "1"]);
    expect(sizesOf(await cluster(itemsOf(Array(9).fill([0.1, 0.7])), { algorithm }))).toEqual([9]);
    expect(sizesOf(await cluster(itemsOf([...Array(12).fill([0.1, 0.7]), [3, 3], [3, 3]]), { algorithm }))).toEqual([
      12, 2,
    ]);
  });

  test("puts each item in one cluster, and keeps copies together", async () => {
    await fc.assert(
      fc.asyncProperty(smallSets, async (vectors) => {
        const found = Object.values(await cluster(itemsOf(vectors), { algorithm }));
        expect(
          found
            .flat()
            .map(Number)
            .sort((a, b) => a - b),
        ).toEqual([...vectors.keys()]);
        const places = found.flatMap((ids) => [...new Set(ids.map((id) => String(vectors[Number(id)])))]);
        expect(new Set(places).size).toBe(places.length);
      }),
      { numRuns: 150 },
    );
  });
});

test.each(["kmeans", "ward"] as const)("%s gives k clusters, or one for each distinct item", async (algorithm) => {
  await fc.assert(
    fc.asyncProperty(smallSets, fc.nat(), async (vectors, number) => {
      const k = 1 + (number % vectors.length);
      const clusters = await cluster(itemsOf(vectors), { algorithm, k });
      expect(Object.keys(clusters)).toHaveLength(Math.min(k, new Set(vectors.map(String)).size));
    }),
    { numRuns: 60 },
  );
});

test("k-means leaves each item nearest to its own centre, whatever its bounds skipped", async () => {
  const random = seededRandom(3);
  const vectors = Array.from({ length: 700 }, () => Array.from({ length: 12 }, random));
  const found = Object.values(await cluster(itemsOf(vectors), { k: 6 })).map((ids) =>
    ids.map((id) => vectors[Number(id)]!),
  );
  const centres = found.map(meanOf);
  const nearest = (member: number[]) => centres.reduce((a, b) => (squared(a, member) <= squared(b, member) ? a : b));
  expect(found.flatMap((members, own) => members.filter((member) => nearest(member) !== centres[own]))).toEqual([]);
});

test.each([0, 1, 2])(
  "k-means finds faint groups among a few long vectors, as of short texts, with seed %i",
  async (seed) => {
    // Each item is mostly an axis of its own, and a little of its group's.
    const vectors = Array.from({ length: 60 }, (_, row) =>
      Array.from({ length: 65 }, (_, axis) => (axis === row ? 1 : axis === 60 + (row % 5) ? 0.2 : 0)),
    );
    const found = Object.values(await cluster(itemsOf(vectors), { k: 5, seed }));
    expect(found.map((ids) => new Set(ids.map((id) => Number(id) % 5)).size)).toEqual([1, 1, 1, 1, 1]);
  },
);

test("k is chosen on a sample of a large set", async () => {
  expect(sizesOf(await cluster(groups([1200, 800, 300])))).toEqual([1200, 800, 300]);
  expect(sizesOf(await cluster(groups([1200, 800, 300]), { algorithm: "ward" }))).toEqual([1200, 800, 300]);
});

test("the seed settles the result", async () => {
  const run = async (seed: number) => [
    await cluster(NOISE, { k: 15, seed }),
    await reduceDimensions(NOISE.slice(0, 30), { seed }),
  ];
  const [first, again, other] = [await run(5), await run(5), await run(6)];
  expect(again).toEqual(first);
  expect(other[0]).not.toEqual(first[0]);
  expect(other[1]).not.toEqual(first[1]);
});

test("items may stream, reuse one typed array, and lack ids", async () => {
  async function* items() {
    const embedding = new Float32Array(1);
    for (const value of [0, 9, 1]) yield { embedding: embedding.fill(value) };
  }
  expect(await cluster(items(), { k: 2 })).toEqual({ "cluster 0": ["0", "2"], "cluster 1": ["1"] });
});

describe.each([cluster, reduceDimensions])("$name", (method) => {
  test.each<[unknown, RegExp]>([
    [[1, 2, 3], /"b" has 3 dimensions, and those before it have 2/],
    [[1, Number.NaN], /"b" holds NaN at index 1/],
    [[Infinity, 1], /"b" holds Infinity at index 0/],
    [[1, "2"], /other than a number/],
    [[], /missing or empty/],
    [undefined, /missing or empty/],
  ])("names the item whose embedding is %j", async (embedding, message) => {
    const items = [
      { id: "a", embedding: [1, 2] },
      { id: "b", embedding },
    ];
    expect(await failure(method(items as any))).toMatchObject({
      code: "MALFORMED",
      message: expect.stringMatching(message),
    });
  });

  test("can be aborted while it computes", async () => {
    const work = method(groups(Array(30).fill(300)), { signal: AbortSignal.timeout(100) });
    await expect(work).rejects.toMatchObject({ name: "TimeoutError" });
  });
});

test.each<[object, RegExp]>([
  [{ k: 4 }, /more than the 3 items/],
  [{ k: 0 }, /whole number of 1 or more/],
  [{ k: 2, algorithm: "affinity" }, /Leave out "k"/],
  [{ algorithm: "dbscan" }, /one of "kmeans"/],
  [{ clusters: 2 }, /Unknown option/],
])("%j is refused", async (options, message) => {
  const error = await failure(cluster(groups([3]), options));
  expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringMatching(message) });
});

test("a quadratic method stops reading at its limit, and names the alternative", async () => {
  function* endless() {
    for (let number = 0; ; number++) yield { embedding: [number] };
  }
  expect((await failure(cluster(endless(), { algorithm: "ward" }))).message).toMatch(/10,000 items.*"kmeans"/);
  expect((await failure(cluster(endless(), { algorithm: "affinity" }))).message).toMatch(/5,000 items.*"kmeans"/);
  expect(await failure(reduceDimensions(endless()))).toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/50,000 items.*sample/),
  });
});

describe("t-SNE", () => {
  const placesOf = async (...given: Parameters<typeof reduceDimensions>) =>
    (await reduceDimensions(...given)).map(({ coordinates }) => coordinates);

  test("takes none, one, two or identical items", async () => {
    expect(await reduceDimensions([])).toEqual([]);
    expect(await reduceDimensions([{ id: "a", embedding: [4] }])).toEqual([{ id: "a", coordinates: [0, 0] }]);
    expect(new Set((await placesOf(itemsOf([[1], [2]]))).map(String)).size).toBe(2);
    expect(await placesOf(itemsOf(Array(5).fill([0.3, 1])))).toEqual(Array(5).fill([0, 0]));
  });

  test.each([[[2, 1]], [[2, 2]], [[3, 3]], [[3, 3, 3]], [[5, 4, 6]], [[12, 10, 14]]])(
    "keeps groups of %j apart, with a perplexity too large for them",
    async (sizes) => {
      const groupOf = sizes.flatMap((size, group) => Array(size).fill(group));
      const places = await placesOf(groups(sizes), { perplexity: 500 });
      for (const [row, place] of places.entries()) {
        const distances = (same: boolean) =>
          places.filter((_, other) => (groupOf[other] === groupOf[row]) === same).map((other) => squared(other, place));
        expect(Math.max(...distances(true))).toBeLessThan(Math.min(...distances(false)));
      }
    },
  );

  test("gives finite coordinates for sets full of copies and ties", async () => {
    await fc.assert(
      fc.asyncProperty(smallSets, fc.constantFrom(0.1, 2, 30), async (vectors, perplexity) => {
        expect((await placesOf(itemsOf(vectors), { perplexity })).flat().every(Number.isFinite)).toBe(true);
      }),
      { numRuns: 40 },
    );
  });
});

test("the kernel's distances are those of plain arithmetic, for any count and dimension", async () => {
  await fc.assert(
    fc.asyncProperty(smallSets, async (vectors) => {
      const scale = Math.max(...vectors.flat().map(Math.abs));
      const table = await pairTable(Points.centred(vectors), startWork({}), (value) => value * scale ** 2);
      expect([...table]).toEqual(
        vectors.flatMap((a) => vectors.map((b) => squared(a, b) && expect.closeTo(squared(a, b), 9))),
      );
    }),
  );
});
