import { expect, test } from "vitest";
import { idSequence } from "../../src/core/ids.js";
import { Blob, type LoadOptions, RecursiveSplitter } from "../../src/index.js";
import { load, loadAs } from "../support/load.js";

const idsOf = async (name: string, items: string[], options?: LoadOptions) =>
  (await loadAs(name, JSON.stringify(items), { ids: "content", ...options })).documents.map(({ id }) => id);

const mapping = (change: (document: any) => any) => ({
  async *transform(documents: any) {
    for await (const document of documents) yield change(document);
  },
});

test("an id follows from the source, the text and the repeat, and not from the position", async () => {
  const [x, y, secondX] = await idsOf("a.json", ["x", "y", "x"]);
  expect(new Set([x, y, secondX]).size).toBe(3);
  expect((await idsOf("a.json", ["new", "y", "x", "x"])).slice(1)).toEqual([y, x, secondX]);
  expect(await idsOf("b.json", ["x"])).not.toEqual([x]);
});

test("the scheme never changes", async () => {
  expect(await idsOf("a.json", ["x", "x"])).toMatchInlineSnapshot(`
    [
      "a4c51412-f7b6-8100-9717-41a3a2273dce",
      "a4c51412-f7b6-8100-9717-41a3a2273dcf",
    ]
  `);
});

test("many repeats among many texts are each counted", async () => {
  const texts = Array.from({ length: 3000 }, (_, at) => `text ${at % 1000}`);
  const expected = texts.map((text, at) => idSequence(`a.json\0content\0${text}`)(Math.floor(at / 1000)));
  expect(await idsOf("a.json", texts)).toEqual(expected);
});

test("a chunk keeps its id when its parent changes, and names the parent by that one's id", async () => {
  const options: LoadOptions = { ids: "content", transformers: [new RecursiveSplitter({ chunkSize: 6 })] };
  const before = await loadAs("a.txt", "one\n\nthree\n\nfour", options);
  const after = await loadAs("a.txt", "zero\n\none\n\nthree\n\nfour", options);
  expect(after.documents.slice(1).map(({ id }) => id)).toEqual(before.documents.map(({ id }) => id));
  const [parent] = (await loadAs("a.txt", "one\n\nthree\n\nfour", { ids: "content" })).documents;
  expect(before.documents[0]!.metadata.parent_id).toBe(parent!.id);
});

test("the text that counts is the last transformer's, and an id of a transformer's own stays", async () => {
  const upper = mapping((document) => ({ ...document, pageContent: document.pageContent.toUpperCase() }));
  expect(await idsOf("a.json", ["x"], { transformers: [upper] })).toEqual(await idsOf("a.json", ["X"]));
  const own = mapping((document) => ({ ...document, id: `sku-${document.pageContent}` }));
  expect(await idsOf("a.json", ["x"], { transformers: [own] })).toEqual(["sku-x"]);
});

test("two blobs with one source get different ids for the same text", async () => {
  const blobs = ["a.txt", "b.txt", "a.txt"].map((source) => Blob.fromData("same", { source }));
  const { documents } = await load(blobs, { ids: "content" });
  expect(new Set(documents.map(({ id }) => id)).size).toBe(3);
});
