import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  Blob,
  type DocsluiceError,
  FileSystemBlobLoader,
  GenericLoader,
  type LoadOptions,
  type Progress,
  toRecord,
} from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { failure, load, loadAs } from "../support/load.js";

const UUID = /^[\da-f]{8}-[\da-f]{4}-8[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
const idsOf = async (...args: Parameters<typeof load>) => (await load(...args)).documents.map(({ id }) => id);
const mixed = () => folderWith({ "a.txt": "one", "b.json": '{"cut', "c.bin": Buffer.alloc(64, 1), "d.txt": "two" });

describe("documents", () => {
  test("get the source's keys, and given metadata never replaces an extracted key", async () => {
    const path = join(folderWith({ "a.md": "---\ntitle: Mine\nsource: a book\n---\nText" }), "a.md");
    const { documents } = await load(path, { metadata: { title: "given", source: "given", team: "red" } });
    expect(documents.map(toRecord)).toEqual([
      {
        id: expect.stringMatching(UUID),
        text: "Text",
        metadata: {
          source: path,
          mime_type: "text/markdown",
          file_name: "a.md",
          file_path: path,
          encoding: "utf-8",
          title: "Mine",
          original_source: "a book",
          team: "red",
        },
      },
    ]);
  });

  test("of bytes without a name have no file keys", async () => {
    const { documents } = await load(Buffer.from("a,b\n1,2"), { fileType: "csv" });
    expect(Object.keys(documents[0]!.metadata)).toEqual(["source", "mime_type", "row_index"]);
  });

  test("hold no NUL and no lone surrogate", async () => {
    const parser = {
      async *lazyParse() {
        yield { pageContent: "a\0b\uD800", metadata: { title: "c\0" } };
      },
    };
    expect((await loadAs("a", "", { parser })).documents).toMatchObject([
      { pageContent: "ab\uFFFD", metadata: { title: "c" } },
    ]);
  });
});

describe("ids", () => {
  test("never change between releases", async () => {
    expect(await idsOf(Blob.fromData("[1, 2]", { source: "s3://bucket/a.json" }))).toMatchInlineSnapshot(`
      [
        "c92c23e9-bb93-89e1-9ea9-3a974c2a18f5",
        "c92c23e9-bb93-89e1-9ea9-3a974c2a18f6",
      ]
    `);
  });

  test("stay unique when blobs share a source, and a file reached twice loads once", async () => {
    expect(new Set(await idsOf([Buffer.from("same"), Buffer.from("same")])).size).toBe(2);
    const root = folderWith({ "a.txt": "a", "b.txt": "b" });
    expect(await idsOf([root, join(root, "a.txt")])).toEqual(await idsOf(root));
  });

  test.each([true, false])("stay unique through a transformer (that copies them: %s)", async (copies) => {
    const words = {
      async *transform(documents: any) {
        for await (const { id, pageContent, metadata } of documents) {
          for (const word of pageContent.split(" ")) yield { id: copies ? id : undefined, pageContent: word, metadata };
        }
      },
    };
    const root = folderWith({ "a.txt": "x y z", "b.txt": "x y" });
    const ids = await idsOf(root, { transformers: [words] });
    expect(new Set(ids).size).toBe(5);
    for (const id of ids) expect(id).toMatch(UUID);
    expect(await idsOf(root, { transformers: [words] })).toEqual(ids);
  });
});

describe("a bad file", () => {
  test("stops the run by default, after the files before it", async () => {
    const root = mixed();
    const seen: string[] = [];
    const error = await failure(async () => {
      for await (const document of GenericLoader.from(root)) seen.push(document.pageContent);
    });
    expect(seen).toEqual(["one"]);
    expect(error).toMatchObject({ code: "MALFORMED", source: join(root, "b.json") });
  });

  test('becomes a warning under "skip", and progress tallies it', async () => {
    const progress: Progress[] = [];
    const { texts, warnings } = await load(mixed(), { onError: "skip", onProgress: (step) => progress.push(step) });
    expect(texts).toEqual(["one", "two"]);
    expect(warnings.map(({ code }) => code)).toEqual(["MALFORMED", "UNSUPPORTED_TYPE"]);
    expect(progress.map(({ files }) => files)).toEqual([1, 2, 3, 4]);
    expect(progress.at(-1)).toMatchObject({ failed: 1, skipped: 1, documents: 2 });
  });

  test("goes to an onError function, which may stop the run", async () => {
    const errors: DocsluiceError[] = [];
    const root = mixed();
    const { texts } = await load([join(root, "missing.txt"), root], { onError: (error) => errors.push(error) });
    expect(texts).toEqual(["one", "two"]);
    expect(errors.map(({ code }) => code)).toEqual(["NOT_FOUND", "MALFORMED"]);
    await expect(load(root, { onError: () => Promise.reject(new Error("enough")) })).rejects.toThrow("enough");
  });

  test("that nothing parses is an error when it is named alone", async () => {
    const error = await failure(load(join(mixed(), "c.bin")));
    expect(error.code).toBe("UNSUPPORTED_TYPE");
    expect(error.message).toMatch(/\.csv.*\.pdf.*fileType/s);
    expect(error.message).not.toMatch(/\.png,/);
  });

  test("is named in what a custom parser throws", async () => {
    const cause = new TypeError("no cards");
    const parser = {
      lazyParse(): never {
        throw cause;
      },
    };
    expect(await failure(loadAs("board", "", { parser }))).toMatchObject({ code: "MALFORMED", source: "board", cause });
  });
});

test("repeats of a warning from one source are counted", async () => {
  const { warnings } = await loadAs("a.csv", "a,b\n1,2\n3,4\n5,6\n7,8\n1\n2\n3\n");
  expect(warnings).toHaveLength(1);
  expect(warnings[0]?.message).toContain("2 more");
});

describe("laziness", () => {
  function endless() {
    const state = { listed: 0, open: 0, listing: false };
    const blobs = {
      async *yieldBlobs() {
        state.listing = true;
        try {
          for (;;) {
            yield new Blob({
              source: `${state.listed++}.jsonl`,
              async *open() {
                state.open++;
                try {
                  for (;;) yield Buffer.from('"line"\n'.repeat(50_000));
                } finally {
                  state.open--;
                }
              },
            });
          }
        } finally {
          state.listing = false;
        }
      },
    };
    return { state, blobs };
  }

  test("nothing is listed before the loop, and leaving it closes everything", async () => {
    const { state, blobs } = endless();
    const loader = new GenericLoader(blobs);
    await sleep(5);
    expect(state.listed).toBe(0);
    for await (const _ of loader) break;
    expect(state.listed).toBeLessThan(40);
    expect(state).toMatchObject({ open: 0, listing: false });
  });

  test("an abort ends the run with its reason, whatever onError says", async () => {
    const { state, blobs } = endless();
    const stopper = new AbortController();
    const reason = new Error("enough");
    const run = async () => {
      for await (const _ of GenericLoader.from(blobs, { signal: stopper.signal, onError: "skip" }))
        stopper.abort(reason);
    };
    await expect(run()).rejects.toBe(reason);
    expect(state).toMatchObject({ open: 0, listing: false });
  });

  test("files that arrive out of order come out in order", async () => {
    const slowFirst = [30, 0, 10].map(
      (delay) =>
        new Blob({
          source: `${delay}.txt`,
          async *open() {
            yield await sleep(delay, Buffer.from(String(delay)));
          },
        }),
    );
    expect((await load(slowFirst)).texts).toEqual(["30", "0", "10"]);
  });

  test("a loader can be read twice", async () => {
    const loader = new GenericLoader(new FileSystemBlobLoader(folderWith({ "a.txt": "a" })));
    const first = await loader.load();
    expect(first).toHaveLength(1);
    expect(await loader.load()).toEqual(first);
  });
});

test.each<[LoadOptions | Record<string, unknown>, RegExp]>([
  [{ extension: ".pdf" }, /Unknown option "extension"/],
  [{ csv: { seperator: ";" } }, /"csv\.seperator"/],
  [{ limits: { maxDepth: 0 } }, /limits\.maxDepth/],
  [{ onError: "ignore" }, /onError/],
  [{ parser: "nope" }, /"text"/],
  [{ parser: "text", parsers: {} }, /would be ignored/],
  [{ fileType: "nope" }, /Unknown file type/],
  [{ workers: 0, timeoutMs: 5 }, /contradict/],
  [{ shard: { index: 2, count: 2 } }, /shard/],
])("refuses %j", async (options, message) => {
  const error = await failure(() => GenericLoader.from(".", options));
  expect(error.code).toBe("INVALID_OPTION");
  expect(error.message).toMatch(message);
});

test("shards split the files between them, and a file keeps its shard", async () => {
  const blobs = Array.from({ length: 60 }, (_, n) => Blob.fromData(String(n), { source: `${n}.txt` }));
  const shardOf = async (some: Blob[], index: number) => (await load(some, { shard: { index, count: 3 } })).texts;
  const shards = await Promise.all([0, 1, 2].map((index) => shardOf(blobs, index)));
  expect(shards.flat().sort()).toEqual((await load(blobs)).texts.sort());
  for (const shard of shards) expect(shard.length).toBeGreaterThan(10);
  expect(await shardOf(blobs.slice(30), 1)).toEqual(shards[1]!.filter((text) => Number(text) >= 30));
});
