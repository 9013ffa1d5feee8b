import { join } from "node:path";
import { expect, test } from "vitest";
import { type AnalysisOptions, runAnalysis } from "../../src/analysis/job.js";
import { passagesOf } from "../../src/analysis/text-stages.js";
import { tellingWords } from "../../src/analysis/words.js";
import { TextSpool } from "../../src/blob/spool.js";
import { collect } from "../../src/core/iterables.js";
import { Blob, type Warning } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { failure } from "../support/load.js";
import { embeddingsAnswer, mockEndpoint, type Received, refusal } from "../support/openai.js";
import { TOPICS, topicsOf, topicTexts } from "../support/topics.js";

const textItem = ({ name, text }: { name: string; text: string }) => ({
  id: name,
  mediaType: "text" as const,
  blob: Blob.fromData(text, { source: name }),
});
const vectorItem = (id: string, mediaType: "text" | "video" | "audio", embedding: number[]) => ({
  ...{ id, mediaType, embedding },
  ...{ source: id, excerpt: "", words: "" },
});
const ALL_TOPICS = Object.keys(TOPICS);

async function run(items: Parameters<typeof runAnalysis>[0], options: AnalysisOptions = {}) {
  const warnings: Warning[] = [];
  const report = await runAnalysis(items, { onWarning: (warning) => warnings.push(warning), ...options });
  return { ...report, warnings: warnings.map(({ code }) => code) };
}

test("texts are grouped by topic and placed, with no set-up", async () => {
  const items = topicTexts(24).map(textItem);
  const report = await run(items);
  expect(report.clustering_results.map(topicsOf)).toEqual([ALL_TOPICS]);
  expect(report).toMatchObject({ failed: [], status: "indexed", status_code: 200, warnings: [] });
  expect(report["t-sne-cords"]).toEqual(
    items.map(({ id }) => ({ id, "t-sne-cords": [expect.any(Number), expect.any(Number)] })),
  );
  expect(await run(items)).toEqual(report);
});

test("each bad item goes into failed, and the rest are clustered", async () => {
  const good = topicTexts(9).map(textItem);
  const told: string[] = [];
  const report = await run(
    [
      { id: "gone", mediaType: "text", blob: Blob.fromPath(join(folderWith(), "gone.txt")) },
      ...good,
      textItem({ name: "cut.json", text: '[{"a": 1}, {"a"' }),
      textItem({ name: "blank.txt", text: " \n" }),
      { id: "film", mediaType: "video", blob: Blob.fromData("", { source: "film.mp4" }) },
      good[0]!,
    ],
    { clusters: { text: 3, video: 2 }, onError: (error) => told.push(error.message) },
  );
  expect(report.failed.map(({ id, code }) => `${id} ${code}`)).toEqual([
    "gone NOT_FOUND",
    "cut.json MALFORMED",
    "blank.txt MALFORMED",
    "film UNSUPPORTED_TYPE",
    "baking-0.txt MALFORMED",
  ]);
  expect(told).toEqual(report.failed.map(({ message }) => message));
  expect(told[3]).toMatch(/^film.mp4: .*--clip-model/);
  expect(report.clustering_results.map(topicsOf)).toEqual([ALL_TOPICS]);
});

test("one item works, whatever count was asked for", async () => {
  expect(await run([textItem({ name: "a.txt", text: "Hello" })], { clusters: { text: 3 } })).toMatchObject({
    clustering_results: [{ "cluster 0": ["a.txt"] }],
    "t-sne-cords": [{ id: "a.txt", "t-sne-cords": [0, 0] }],
    warnings: ["FEWER_CLUSTERS"],
  });
});

test("a job in which nothing could be embedded has failed", async () => {
  const report = await run([textItem({ name: "a.txt", text: "" })]);
  expect(report).toMatchObject({
    clustering_results: [],
    failed: [{ id: "a.txt" }],
    status: "failed",
    status_code: 422,
  });
});

test("a text without a known word is kept, with a warning", async () => {
  const report = await run([...topicTexts(6), { name: "marks.txt", text: "?!" }].map(textItem));
  expect(report.warnings).toEqual(["NO_KNOWN_WORDS"]);
  expect(report["t-sne-cords"]).toHaveLength(7);
});

test("media types are clustered apart, numbered through, and mapped side by side", async () => {
  const report = await run(
    [
      ...[0, 0.1, 9].map((x, at) => vectorItem(`a${at}`, "audio", [x])),
      ...[0, 5, 5.1].map((x, at) => vectorItem(`v${at}`, "video", [x, 1])),
      vectorItem("odd", "video", [1, 2, 3]),
    ],
    { clusters: { video: 2, audio: 2 } },
  );
  expect(report.clustering_results).toEqual([
    { "cluster 0": ["v1", "v2"], "cluster 1": ["v0"] },
    { "cluster 2": ["a0", "a1"], "cluster 3": ["a2"] },
  ]);
  expect(report.failed).toEqual([{ id: "odd", code: "MALFORMED", message: expect.stringMatching(/3 dimensions/) }]);
  const xs = report["t-sne-cords"].map((place) => place["t-sne-cords"][0]);
  expect(Math.max(...xs.slice(0, 3))).toBeLessThan(Math.min(...xs.slice(3)));
});

const byTopic = (request: Received) =>
  embeddingsAnswer(request, (text) =>
    Object.values(TOPICS).map((words) => words.split(" ").filter((word) => text.includes(word)).length),
  );

test("an endpoint gets texts in batches, and one that it refuses fails alone", async () => {
  const { baseUrl, requests } = await mockEndpoint((request) =>
    request.json.input.includes("forbidden") ? refusal(400, "not that") : byTopic(request),
  );
  const embedders = { embedder: "openai", baseUrl, embeddingCache: folderWith() } as const;
  const items = topicTexts(12).map(textItem);
  await run(items, { embedders });
  expect(requests).toHaveLength(1);

  const more = [
    { name: "bad.txt", text: "forbidden" },
    { name: "stars-99.txt", text: "comet orbit" },
  ].map(textItem);
  const report = await run([...items, ...more], { embedders, clusters: { text: 3 } });
  expect(report.clustering_results.map(topicsOf)).toEqual([ALL_TOPICS]);
  expect(report["t-sne-cords"]).toHaveLength(13);
  expect(report.failed).toEqual([
    { id: "bad.txt", code: "MALFORMED", message: expect.stringMatching(/^bad.txt: .*not that/) },
  ]);
  expect(new Set(requests.slice(1).flatMap(({ json }) => json.input))).toEqual(new Set(["forbidden", "comet orbit"]));
});

test("an endpoint that refuses everything is not asked for every item", async () => {
  const { baseUrl, requests } = await mockEndpoint(() => refusal(401, "wrong key"));
  const report = await run(topicTexts(40).map(textItem), { embedders: { embedder: "openai", baseUrl } });
  expect(report.failed.map(({ code }) => code)).toEqual(Array(40).fill("ACCESS_DENIED"));
  expect(requests).toHaveLength(4);
});

test.each<[AnalysisOptions, RegExp]>([
  [{ algorithm: "affinity", clusters: { text: 2 } }, /Leave out "k"/],
  [{ clusters: { text: 0 } }, /clusters.text/],
  [{ embedders: { baseUrl: "http://127.0.0.1/v1" } }, /--embedder openai/],
  [{ embedders: { embeddingCache: "cache" } }, /stays the same/],
  [{ embedders: { model: "a.lsa" }, saveModel: "b.lsa" }, /--save-model/],
])("%j is refused before any item is read", async (options, message) => {
  const items = { [Symbol.iterator]: () => expect.unreachable() };
  expect(await failure(run(items, options))).toMatchObject({
    code: "INVALID_OPTION",
    message: expect.stringMatching(message),
  });
});

test("saved vectors are not mixed with those of a newly fitted model", async () => {
  const items = [vectorItem("old", "text", [1]), textItem({ name: "new.txt", text: "words" })];
  expect((await failure(run(items))).message).toMatch(/need one model/);
});

test("an abort ends the job and is no item's failure", async () => {
  const stopper = new AbortController();
  const blob = new Blob({
    source: "slow.txt",
    async *open() {
      stopper.abort(new Error("enough"));
      yield Buffer.from("words");
    },
  });
  await expect(run([{ id: "a", mediaType: "text", blob }], { signal: stopper.signal })).rejects.toThrow("enough");
});

test("texts past the spool's memory come back from disk, in order and more than once", async () => {
  const spool = new TextSpool(8);
  const texts = ["short", "längere 日本語 😀", "", "x"];
  for (const text of texts) await spool.add(text);
  expect([await collect(spool), await collect(spool)]).toEqual([texts, texts]);
  await spool.close();
});

test("passages cover a text whole, or a long one evenly, and cut no character", () => {
  const text = `a${"😀".repeat(2500)}`;
  expect(passagesOf(text).join("")).toBe(text);
  expect(passagesOf(text).every((passage) => passage.isWellFormed())).toBe(true);
  const long = passagesOf("a".repeat(150_000) + "z".repeat(150_000));
  expect(long.map((passage) => passage[0]).join("")).toBe("aaaaaaaazzzzzzzz");
});

test("telling words are those of one cluster, not those of all", () => {
  const clusters = [
    ["der und ofen", "der und ofen mehl"],
    ["der und anker", "der und anker"],
  ];
  expect(tellingWords(clusters)).toEqual([["ofen", "mehl"], ["anker"]]);
});
