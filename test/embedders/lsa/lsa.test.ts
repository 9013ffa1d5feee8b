import { expect, test } from "vitest";
import { cluster } from "../../../src/clusterers.js";
import { dot } from "../../../src/embedders/lsa/dense.js";
import { sampleTexts } from "../../../src/embedders/lsa/sample.js";
import { rightSingularVectors } from "../../../src/embedders/lsa/svd.js";
import { countTerms } from "../../../src/embedders/lsa/terms.js";
import { embed, LsaEmbedder } from "../../../src/embedders.js";
import { failure } from "../../support/load.js";
import { cosine, TOPICS, topicsOf, topicTexts } from "../../support/topics.js";

const DOCUMENTS = topicTexts(150).map(({ name, text }) => ({ id: name, pageContent: text, metadata: {} }));

test.each([0, 1, 2])("topics become clusters, with seed %i", async (seed) => {
  const embedder = await LsaEmbedder.fit(DOCUMENTS, { seed });
  expect(topicsOf(await cluster(embed(DOCUMENTS, embedder), { seed }))).toEqual(Object.keys(TOPICS));
});

test("words that share texts come close, though they share no letters", async () => {
  const embedder = await LsaEmbedder.fit(DOCUMENTS, { dimensions: 3 });
  const [comet, planet, yeast] = await embedder.embedDocuments(["comet", "planet", "yeast"]);
  expect(cosine(comet!, planet!)).toBeGreaterThan(0.95);
  expect(cosine(comet!, yeast!)).toBeLessThan(0.2);
});

test.each([
  ["Chinese", "今天的天气预报说有大雨", "股票市场今天大幅上涨", "天气怎么样"],
  ["Japanese", "ラーメンのスープを作ります", "電車が駅に着きました", "おいしいラーメン"],
  ["Korean", "학교에서 수학을 배웁니다", "바다에서 수영합니다", "수학은 어렵다"],
  ["Thai", "ฉันชอบกินข้าวผัด", "รถไฟมาถึงสถานี", "ข้าวผัดอร่อย"],
  ["Arabic", "كَتَبَ الطالب الدرس", "السيارة سريعة", "كتب"],
  ["Hindi", "मुझे किताब पसंद है", "आज बारिश होगी", "किताब"],
  ["Russian", "Кошка спит на окне", "Поезд идёт на юг", "КОШКА"],
])("a query in %s finds its text", async (_, wanted, other, query) => {
  const embedder = await LsaEmbedder.fit([wanted, other]);
  const [first, second, asked] = await embedder.embedDocuments([wanted, other, query]);
  expect(cosine(asked!, first!)).toBeGreaterThan(cosine(asked!, second!) + 0.5);
});

test("terms do not depend on case, width, composition or soft hyphens", () => {
  expect(Object.fromEntries(countTerms("Café CAFE\u0301 ｃａｆé ca\u00adfé, a GPU显卡驱动 猫"))).toEqual({
    café: 4,
    gpu: 1,
    显卡: 1,
    卡驱: 1,
    驱动: 1,
    猫: 1,
  });
  expect(countTerms("x".repeat(5_000_000)).size).toBe(0);
});

test.each([[["one text"]], [["same words", "same words"]], [["the", "and"]], [["", "alone"]]])(
  "%j gives vectors of the length asked for",
  async (texts) => {
    const embedder = await LsaEmbedder.fit(texts);
    const vector = await embedder.embedQuery(texts.at(-1)!);
    expect(vector).toHaveLength(64);
    expect(Math.hypot(...vector)).toBeCloseTo(1);
    expect(await embedder.embedQuery("unheard")).toEqual(Array(64).fill(0));
  },
);

test("texts without a word give zeros, and no texts are an error", async () => {
  expect(await (await LsaEmbedder.fit(["", "?"], { dimensions: 2 })).embedQuery("?")).toEqual([0, 0]);
  expect((await failure(LsaEmbedder.fit([]))).message).toMatch(/at least one/);
  expect((await failure(LsaEmbedder.fit(["a"], { dimensions: 5000 }))).code).toBe("INVALID_OPTION");
});

test("the seed settles the model", async () => {
  const idOf = async (seed: number) => (await LsaEmbedder.fit(DOCUMENTS, { seed, sampleSize: 40 })).modelId;
  expect(await idOf(1)).toBe(await idOf(1));
  expect(await idOf(1)).not.toBe(await idOf(2));
});

test("the sample is bounded, and comes from all of the stream", async () => {
  const numbers = Array.from({ length: 10_000 }, (_, at) => String(at));
  const sample = await sampleTexts(numbers, { sampleSize: 400, seed: 0 });
  expect(new Set(sample).size).toBe(400);
  for (const quarter of [0, 1, 2, 3]) {
    expect(sample.filter((text) => Math.floor(Number(text) / 2500) === quarter).length).toBeGreaterThan(70);
  }
  const books = await sampleTexts(Array(600).fill("word ".repeat(50_000)), { sampleSize: 10_000, seed: 0 });
  expect(books.reduce((sum, { length }) => sum + length, 0)).toBe(50_000_000);
});

test("the SVD finds the leading directions of a matrix whose answer is known", async () => {
  // Row i has one entry, of size 0.9 ** i, in column 7i mod 60. Those columns are the singular vectors.
  const rows = [...Array(60).keys()];
  const matrix = {
    columnCount: 60,
    ends: Int32Array.from(rows, (row) => row + 1),
    columns: Int32Array.from(rows, (row) => (7 * row) % 60),
    values: Float64Array.from(rows, (row) => 0.9 ** row),
  };
  const vectors = await rightSingularVectors(matrix, 5, { seed: 0 });
  expect(vectors.map((vector, at) => [Math.abs(vector[7 * at]!), dot(vector, vector)])).toEqual(
    Array(5).fill([expect.closeTo(1, 8), expect.closeTo(1, 8)]),
  );
});
