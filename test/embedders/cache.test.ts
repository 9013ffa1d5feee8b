import { chmodSync, cpSync, readdirSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { type EmbedOptions, embed } from "../../src/embedders.js";
import { folderWith } from "../support/files.js";
import { failure } from "../support/load.js";

/** Resolves to the vectors, and the texts that the embedder was asked for. */
async function run(texts: string[], options: EmbedOptions, modelId: string | null = "model") {
  const asked: string[] = [];
  const embedder = {
    modelId: modelId ?? undefined,
    embedQuery: async () => [],
    async embedDocuments(batch: string[]) {
      asked.push(...batch);
      return batch.map((text) => [text.length / 3, 0.1]);
    },
  };
  const documents = texts.map((pageContent) => ({ pageContent, metadata: {} }));
  const embedded = await collect(embed(documents, embedder, options));
  return { asked, vectors: embedded.map(({ embedding }) => embedding) };
}

test("a version 1 cache opens whole", async () => {
  const cache = folderWith();
  cpSync(new URL("fixtures/cache-v1", import.meta.url), cache, { recursive: true });
  expect(await run(["first", "zweiter Text: 日本語"], { cache }, "fixture model")).toEqual({
    asked: [],
    vectors: [
      [0.1, -2, 3e-9],
      [1 / 3, 0, 7],
    ],
  });
});

test("only new texts are embedded, and the vectors are the same to the last bit", async () => {
  const cache = join(folderWith(), "new");
  await run(["a", "bbbb"], { cache });
  const texts = ["bbbb", "cc", "a"];
  expect(await run(texts, { cache })).toEqual({ asked: ["cc"], vectors: (await run(texts, {})).vectors });
});

test("models do not share vectors, and one without a name must be given one", async () => {
  const cache = folderWith();
  await run(["a"], { cache });
  expect((await run(["a"], { cache }, "another")).asked).toEqual(["a"]);
  expect((await failure(run(["a"], { cache }, null))).message).toMatch(/modelId/);
  expect((await run(["a"], { cache, modelId: "model" }, null)).asked).toEqual([]);
});

test.each([0, 16, 21])("an entry cut to %i bytes is made again", async (length) => {
  const cache = folderWith();
  const first = await run(["a"], { cache });
  const paths = readdirSync(cache, { recursive: true, encoding: "utf8" }).map((path) => join(cache, path));
  truncateSync(paths.find((path) => statSync(path).isFile())!, length);
  expect(await run(["a"], { cache })).toEqual(first);
  expect((await run(["a"], { cache })).asked).toEqual([]);
});

test("runs may fill one cache at the same time", async () => {
  const cache = folderWith();
  const texts = Array.from({ length: 40 }, (_, at) => "x".repeat(at % 25));
  const [first] = await Promise.all([1, 2, 3].map(() => run(texts, { cache, batchSize: 4 })));
  expect(await run(texts, { cache })).toEqual({ asked: [], vectors: first!.vectors });
});

test("a cache that is a file is an error that names it", async () => {
  const cache = join(folderWith({ taken: "" }), "taken");
  expect((await failure(run(["a"], { cache }))).message).toContain(cache);
});

test("a cache that cannot be written is still read, with one warning", async () => {
  const cache = folderWith();
  await run(["a"], { cache });
  const paths = ["", ...readdirSync(cache, { recursive: true, encoding: "utf8" })].map((path) => join(cache, path));
  for (const path of paths) chmodSync(path, 0o555);
  // Permissions do not bind root.
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid!(65534);
  try {
    const codes: string[] = [];
    const { asked } = await run(["a", "b", "c"], { cache, batchSize: 1, onWarning: ({ code }) => codes.push(code) });
    expect({ asked: asked.sort(), codes }).toEqual({ asked: ["b", "c"], codes: ["CACHE_NOT_WRITTEN"] });
  } finally {
    if (isRoot) process.seteuid!(0);
    for (const path of paths) chmodSync(path, 0o755);
  }
});
