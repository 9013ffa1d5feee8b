import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { FakeEmbeddings } from "@langchain/core/utils/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  GenericLoader,
  type LoadOptions,
  MarkdownSplitter,
  type SyncIndexOptions,
  syncIndex,
  type Warning,
} from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { failure } from "../support/load.js";
import { freshRows, memoryIndex, numbered, OWN_IDS, shelf } from "./support.js";

const NOTHING = { upserted: 0, updated: 0, deleted: 0, embedded: 0, failed: 0 };

function setUp(files: Record<string, string>, options: LoadOptions = {}, memory = memoryIndex()) {
  const root = folderWith(files);
  const state = join(folderWith(), "state");
  const warnings: Warning[] = [];
  const loader = GenericLoader.from(root, { onWarning: (warning) => warnings.push(warning), ...options });
  const run = (more: Partial<SyncIndexOptions> = {}, index: any = memory.index) =>
    syncIndex(loader, index, { state, embedder: memory.embedder, ...more });
  const write = (name: string, text: string) => writeFileSync(join(root, name), text);
  return { ...memory, root, state, loader, warnings, run, write };
}

describe("only new texts are embedded", () => {
  const rows = Array.from({ length: 20 }, (_, at) => `item ${at},${at}\n`).join("");

  test.each([
    ["position", true, { upserted: 21 }],
    ["content", false, { upserted: 21 }],
    ["content", true, { upserted: 1, updated: 20 }],
  ] as const)("a row at the top, with ids by %s and updateMetadata %s", async (ids, updates, counts) => {
    const place = setUp({ "a.csv": `name,count\n${rows}` }, { ids }, memoryIndex({ updates }));
    expect(await place.run()).toEqual({ ...NOTHING, upserted: 20, embedded: 20 });
    place.write("a.csv", `name,count\nnew,1\n${rows}`);
    expect(await place.run()).toEqual({ ...NOTHING, ...counts, embedded: 1 });
    expect(place.texts).toHaveLength(21);
    expect(place.rows).toEqual(await freshRows(place.loader));
    expect(await place.run()).toEqual(NOTHING);
  });

  test("a letter in a Markdown file", async () => {
    const text = Array.from({ length: 10 }, (_, at) => `# Lock ${at}\n\nGate ${at} is shut.\n\n`).join("");
    const { run, write } = setUp({ "a.md": text }, { transformers: [new MarkdownSplitter({ chunkSize: 40 })] });
    await run();
    write("a.md", text.replace("shut", "shunt"));
    expect(await run()).toEqual({ ...NOTHING, upserted: 1, updated: 9, embedded: 1 });
  });

  test("a rename, and a text that stands twice", async () => {
    const { root, run } = setUp({ "a.json": '["x", "y", "x"]' });
    expect((await run()).embedded).toBe(2);
    renameSync(join(root, "a.json"), join(root, "b.json"));
    expect(await run()).toEqual({ ...NOTHING, upserted: 3, deleted: 3 });
  });
});

test("the changes of many files go in batches", async () => {
  const { root, run, calls } = setUp(numbered(9));
  await run({ batchSize: 4 });
  for (const name of Object.keys(numbered(5))) rmSync(join(root, name));
  await run({ batchSize: 4 });
  expect(calls).toEqual(["upsert 4", "upsert 4", "upsert 1", "delete 4", "delete 1"]);
});

test("a batch that the index refuses is sent again, and paid for once", async () => {
  const { run, index, rows, texts, loader } = setUp(numbered(9));
  let calls = 0;
  const upsert = (documents: any) => (++calls === 2 ? Promise.reject(new Error("down")) : index.upsert(documents));
  await expect(run({ batchSize: 4 }, { ...index, upsert })).rejects.toThrow("down");
  await run();
  expect(rows).toEqual(await freshRows(loader));
  expect(texts).toHaveLength(9);
});

test("a bad file is counted, or ends the run after what came before it is written", async () => {
  const files = { "a.txt": "a", "b.json": "[", "c.txt": "c" };
  expect(await setUp(files, { onError: "skip" }).run()).toMatchObject({ upserted: 2, failed: 1 });
  const { run, rows } = setUp(files);
  expect((await failure(run())).code).toBe("MALFORMED");
  expect(rows.size).toBe(1);
});

test("by default it deletes nothing when most files have vanished", async () => {
  const { root, run, rows } = setUp(numbered(12));
  await run();
  for (const name of Object.keys(numbered(11))) rmSync(join(root, name));
  expect((await failure(run())).code).toBe("LIMIT_EXCEEDED");
  expect(rows.size).toBe(12);
  expect((await run({ maxDeleteShare: 1 })).deleted).toBe(11);
});

test("a dry run gives the counts of the real one, and touches nothing", async () => {
  const { root, state, run, write, calls, texts } = setUp({ "a.json": '["x", "y"]', "b.txt": "b" }, { ids: "content" });
  expect(await run({ dryRun: true })).toEqual({ ...NOTHING, upserted: 3, embedded: 3 });
  expect(readdirSync(join(state, ".."))).toEqual([]);
  await run();
  write("a.json", '["b", "new", "x", "new"]');
  rmSync(join(root, "b.txt"));
  const before = [readFileSync(state, "utf8"), calls.length, texts.length];
  const counts = { upserted: 3, updated: 1, deleted: 2, embedded: 1, failed: 0 };
  expect(await run({ dryRun: true, batchSize: 1 })).toEqual(counts);
  expect([readFileSync(state, "utf8"), calls.length, texts.length]).toEqual(before);
  expect(await run()).toEqual(counts);
});

describe("the cache", () => {
  test("is pruned of what no document uses, if asked", async () => {
    const { run, write } = setUp({ "a.json": '["kept", "dropped"]' });
    await run();
    write("a.json", '["kept"]');
    await run({ pruneCache: true });
    write("b.json", '["kept", "dropped"]');
    expect(await run()).toMatchObject({ upserted: 2, embedded: 1 });
  });

  test("lies beside the state, and is no part of a source that holds both", async () => {
    const { root, run, warnings } = setUp({ "a.txt": "a" });
    const state = join(root, "index.state");
    await run({ state });
    expect(existsSync(`${state}.cache`)).toBe(true);
    expect([await run({ state }), warnings]).toEqual([NOTHING, []]);
  });

  test("of a model without a name does not outlast the state, and that of a named one does", async () => {
    const { state, run } = setUp({ "a.txt": "a" });
    for (const [modelId, embedded] of [
      [undefined, 1],
      [undefined, 1],
      ["m", 1],
      ["m", 0],
    ] as const) {
      expect((await run({ modelId })).embedded).toBe(embedded);
      rmSync(state);
    }
  });
});

test("another model has every document embedded again, with a warning", async () => {
  const { run, embedder, warnings } = setUp(numbered(3));
  await run({ embedder: { ...embedder, modelId: "small" } });
  expect(await run({ embedder: { ...embedder, modelId: "large" } })).toEqual({ ...NOTHING, upserted: 3, embedded: 3 });
  expect(warnings).toMatchObject([{ code: "MODEL_CHANGED" }]);
  expect(await run({ embedder: { ...embedder, modelId: "large" } })).toEqual(NOTHING);
});

test.each<[Partial<SyncIndexOptions>, unknown, RegExp]>([
  [{}, { upsert() {} }, /upsert and delete/],
  [{ state: undefined }, undefined, /needs "state"/],
  [{ maxDeleteShare: 50 }, undefined, /from 0 to 1/],
  [{ embedder: {} as any }, undefined, /embedder/],
  [{ embedder: undefined, cache: "vectors" }, undefined, /none is given/],
  [{ state: new Map(), pruneCache: true }, undefined, /needs a "cache"/],
])("%j is a wrong call", async (options, index, message) => {
  const error = await failure(setUp({ "a.txt": "a" }).run(options, index));
  expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringMatching(message) });
});

describe("a LangChain.js vector store", () => {
  const contentOf = ({ memoryVectors }: MemoryVectorStore) =>
    memoryVectors.map(({ id, content, metadata, embedding }) => ({ id, pageContent: content, metadata, embedding }));

  test("is kept current as it is, with its own embeddings", async () => {
    const { root, run, write, embedder, loader } = setUp({ "a.json": '["x", "y"]', "b.txt": "b" });
    const store = new MemoryVectorStore(embedder);
    await run({ embedder: undefined }, store);
    write("a.json", '["new", "x"]');
    rmSync(join(root, "b.txt"));
    expect(await run({ embedder: undefined }, store)).toEqual({ ...NOTHING, upserted: 2, deleted: 1, embedded: 1 });
    expect(contentOf(store)).toEqual([...(await freshRows(loader)).values()]);
  });

  test("whose server embeds is given documents", async () => {
    const store = new MemoryVectorStore(new FakeEmbeddings());
    expect(await setUp({ "a.txt": "a" }).run({ embedder: undefined }, store)).toEqual({ ...NOTHING, upserted: 1 });
    expect(contentOf(store)).toMatchObject([{ pageContent: "a" }]);
  });

  test("that lists its ids is asked to delete no others", async () => {
    const { run, write, embedder, rows, index, calls } = setUp({ "a.txt": "a" });
    const store = {
      getMapping: () => ({ ...[...rows.keys()] }),
      addVectors: (_: unknown, documents: any[]) => index.upsert(documents),
      delete: ({ ids }: any) => index.delete(ids),
    };
    await run({ embedder }, store);
    write("a.txt", "b");
    await run({ embedder }, store);
    expect(calls).toEqual(["upsert 1", "delete 1", "upsert 1"]);
  });

  test("that cannot delete is refused before anything is added", async () => {
    const { run, embedder } = setUp({ "a.txt": "a" });
    const store = Object.assign(new MemoryVectorStore(embedder), { memoryVectors: undefined });
    expect((await failure(run({}, store))).message).toContain("cannot delete");
  });
});

test("after random edits, renames, bad files and failures, the index equals a fresh load", async () => {
  const NAMES = ["a", "b", "c", "d"];
  // Each key is in one file at most, so that a fresh load is the same in any order.
  const row = fc.record({ file: fc.nat(NAMES.length), text: fc.constantFrom("x", "y") });
  const round = fc.record({
    rows: fc.array(row, { minLength: 5, maxLength: 5 }),
    isRename: fc.boolean(),
    broken: fc.nat(8),
    failAt: fc.integer({ min: 1, max: 25 }),
  });
  const setting = fc.record({
    ids: fc.constantFrom("position", "content", "own"),
    updates: fc.boolean(),
    batchSize: fc.constantFrom(1, 3, 99),
  });
  let failures = 0;
  await fc.assert(
    fc.asyncProperty(
      setting,
      fc.array(round, { minLength: 2, maxLength: 5 }),
      async ({ ids, updates, batchSize }, rounds) => {
        let countdown = 0;
        const fail = () => {
          if (--countdown === 0) throw new Error("down");
        };
        const { rows, index, embedder } = memoryIndex({ updates, fail });
        const source = shelf({});
        const own = ids === "own" ? { transformers: [OWN_IDS] } : { ids };
        const loader = GenericLoader.from(source, { ...own, allowEmpty: true, onError() {} });
        const state = new Map();
        // A store keeps what it was given then, and only what it is given before the failure.
        const store = {
          entries: () => structuredClone(state),
          set: (key: string, value: unknown) => [fail(), state.set(key, structuredClone(value))],
          delete: (key: string) => [fail(), state.delete(key)],
        };
        let contents: string[] = [];
        for (const [number, { rows: placed, isRename, broken, failAt }] of rounds.entries()) {
          const isLast = number === rounds.length - 1;
          const textsIn = (at: number) =>
            placed.flatMap(({ file, text }, key) => (file === at ? `${key}:${text}` : []));
          contents =
            isRename && number > 0
              ? [...contents.slice(1), contents[0]!]
              : NAMES.map((_, at) => JSON.stringify(textsIn(at)));
          const files = NAMES.map((name, at) => [`${name}.json`, at === broken && !isLast ? "[" : contents[at]]);
          source.items = Object.fromEntries(files.filter(([, content]) => content !== "[]"));
          countdown = isLast ? -1 : failAt;
          await syncIndex(loader, index, { state: store, embedder, batchSize }).catch((error) => {
            if (error.message !== "down") throw error;
            failures++;
          });
        }
        expect(rows).toEqual(await freshRows(loader));
        expect(await syncIndex(loader, index, { state: store, embedder })).toEqual(NOTHING);
      },
    ),
    { numRuns: Number(process.env.SYNC_RUNS ?? 60) },
  );
  expect(failures).toBeGreaterThan(30);
}, 600_000);
