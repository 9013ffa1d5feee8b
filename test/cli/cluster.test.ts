import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { docsluice, jsonLines } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { embeddingsAnswer, mockEndpoint } from "../support/openai.js";
import { TOPICS, topicsOf, topicTexts } from "../support/topics.js";

const NOTES = Object.fromEntries(topicTexts(12).map(({ name, text }) => [`notes/${name}`, text]));
const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55", "hex");

async function cluster(cwd: string, ...args: string[]) {
  const result = await docsluice(["cluster", ...args], { cwd });
  const report = result.stdout ? JSON.parse(result.stdout) : undefined;
  return { ...result, report, ids: report?.["t-sne-cords"].map(({ id }: any) => id) };
}

test("a folder is clustered with no set-up, an item for each file", async () => {
  const { status, report, ids, stderr } = await cluster(folderWith(NOTES), "notes");
  expect(Object.keys(report)).toEqual(["clustering_results", "t-sne-cords", "failed", "status", "status_code"]);
  expect(report.clustering_results.map(topicsOf)).toEqual([Object.keys(TOPICS)]);
  expect(ids.sort()).toEqual(Object.keys(NOTES).sort());
  expect(stderr).toMatch(/^3 clusters of 12 items from 12 files/);
  expect(status).toBe(0);
});

test("bad, empty and unread files are each accounted for", async () => {
  const cwd = folderWith({
    ...NOTES,
    "notes/cut.json": '[{"a": "b"}, {',
    "notes/empty.txt": "",
    "notes/photo.png": PNG,
  });
  const { status, report, ids, stderr } = await cluster(cwd, "notes", "--k", "2");
  expect(report.failed).toEqual([
    { id: "notes/cut.json", code: "MALFORMED", message: expect.stringContaining("cut.json") },
  ]);
  expect([ids.length, Object.keys(report.clustering_results[0]).length, status]).toEqual([12, 2, 1]);
  expect(stderr).toMatch(/warning NO_TEXT .*empty.txt/);
  expect(stderr).toMatch(/photo.png: .*--clip-model/);
  expect((await cluster(cwd, "notes/photo.png")).report).toMatchObject({
    status: "failed",
    failed: [{ message: expect.stringContaining("--clip-model") }],
  });
});

test("each member of an archive is a file", async () => {
  const zip = zipSync({ "a.txt": Buffer.from("comet"), "b.json": Buffer.from("[{"), "c.txt": Buffer.from("yeast") });
  const { report, ids } = await cluster(folderWith({ "all.zip": zip }), "all.zip");
  expect([ids, report.failed.map(({ id }: any) => id)]).toEqual([
    ["all.zip!/a.txt", "all.zip!/c.txt"],
    ["all.zip!/b.json"],
  ]);
});

test("documents and chunks have the ids that load gives them", async () => {
  const cwd = folderWith({
    "rows.csv": `text\n${topicTexts(6)
      .map(({ text }) => text)
      .join("\n")}\n`,
  });
  const loaded = async (...args: string[]) =>
    jsonLines((await docsluice(["load", "rows.csv", ...args], { cwd })).stdout).map(({ id }) => id);
  expect((await cluster(cwd, "rows.csv", "--by", "document")).ids).toEqual(await loaded());
  const chunks = await loaded("--chunk-size", "100");
  expect(chunks.length).toBeGreaterThan(12);
  expect((await cluster(cwd, "rows.csv", "--chunk-size", "100")).ids).toEqual(chunks);
});

test("saved embeddings, a saved model and a second run all give the same report and map", async () => {
  const cwd = folderWith(NOTES);
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  const outputs = [
    "--out",
    "report.json",
    "--html",
    "map.html",
    "--save-embeddings",
    "saved.jsonl",
    "--save-model",
    "model.lsa",
  ];
  expect(await cluster(cwd, ".", ...outputs)).toMatchObject({ status: 0, stdout: "" });
  const report = read("report.json");
  expect((await cluster(cwd, "saved.jsonl", "--html", "again.html")).stdout).toBe(report);
  expect(read("again.html")).toBe(read("map.html"));
  expect((await cluster(cwd, "notes", "--model", "model.lsa")).report.clustering_results).toEqual(
    JSON.parse(report).clustering_results,
  );
  await cluster(cwd, ".", "--exclude", "again.html", ...outputs);
  expect(read("report.json")).toBe(report);
});

test("embeddings from elsewhere are read as they were saved, and a bad line fails alone", async () => {
  const lines = [
    '{"id":1,"embedding":[0,0]}',
    '{"id":"b","pageContent":"text","metadata":{},"embedding":[0,1]}',
    "",
    '{"id":"c","embedding":[9',
    '{"id":"d","embedding":[1,null]}',
    '{"embedding":[9,9]}',
  ];
  const { report } = await cluster(
    folderWith({ "v.jsonl": Buffer.from(`\ufeff${lines.join("\r\n")}`, "utf16le") }),
    "v.jsonl",
    "--k",
    "2",
  );
  expect(report.clustering_results).toEqual([{ "cluster 0": ["1", "b"], "cluster 1": ["v.jsonl:6"] }]);
  expect(report.failed.map(({ id }: any) => id)).toEqual(["v.jsonl:4", "d"]);
});

test("embeddings after a stray line are read, and an array of them is refused, not taken for text", async () => {
  const record = { id: "a", embedding: [1] };
  const cwd = folderWith({
    "stray.jsonl": `// exported\n${JSON.stringify(record)}`,
    "array.jsonl": JSON.stringify([record], null, 2),
  });
  const { report, ids } = await cluster(cwd, "stray.jsonl", "array.jsonl");
  expect(ids).toEqual(["a"]);
  expect(report.failed).toMatchObject([
    { id: "stray.jsonl:1" },
    { id: "array.jsonl", message: expect.stringMatching(/is a JSON array/) },
  ]);
});

test("a neural model without its package says how to install it", async () => {
  const { report } = await cluster(folderWith(NOTES), "notes", "--embedder", "transformers", "--model", folderWith());
  const message = expect.stringContaining("npm install @huggingface/transformers");
  expect(report.failed).toMatchObject(Array(12).fill({ code: "MISSING_DEPENDENCY", message }));
});

test("an endpoint embeds each text once, given a cache", async () => {
  const { baseUrl, requests } = await mockEndpoint((request) => embeddingsAnswer(request));
  const cwd = folderWith(NOTES);
  const args = ["notes", "--embedder", "openai", "--base-url", baseUrl, "--model", "m", "--embedding-cache", "cache"];
  const first = await cluster(cwd, ...args);
  expect([first.ids.length, (await cluster(cwd, ...args)).stdout]).toEqual([12, first.stdout]);
  expect(requests).toMatchObject([{ json: { model: "m" } }]);
});

test.each([
  [[], 2, /Give a file/],
  [["notes", "--by", "file", "--chunk-size", "9"], 2, /--by chunk/],
  [["notes", "--algorithm", "affinity", "--k", "2"], 2, /Leave out "k"/],
  [["notes", "--html", "nowhere/map.html"], 1, /NOT_FOUND .*nowhere/],
  [["missing"], 1, /NOT_FOUND/],
])("cluster %j ends with status %i", async (args, status, message) => {
  expect(await cluster(folderWith(NOTES), ...args)).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
