import { expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { Blob, MimeTypeBasedParser } from "../../../src/index.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

const says = (pageContent: string) => ({
  async *lazyParse() {
    yield { pageContent, metadata: {} };
  },
});

const routes = {
  "application/ld+json": says("exact"),
  "application/json": says("json"),
  "text/xml": says("xml"),
  "text/*": says("text"),
};

test.each([
  ["application/ld+json", "exact"],
  ["text/json", "json"],
  ["application/xml", "xml"],
  ["application/geo+json", "json"],
  ["application/atom+xml; charset=utf-8", "xml"],
  ["text/x-anything", "text"],
  ["image/png", "fallback"],
])("routes %s to the %s parser", async (mimeType, expected) => {
  const router = new MimeTypeBasedParser(routes, { fallback: says("fallback") });
  expect(await collect(router.lazyParse(Blob.fromData("", { mimeType })))).toMatchObject([{ pageContent: expected }]);
});

test("used on its own, it detects the type and refuses what it cannot route", async () => {
  const blob = Blob.fromData("%PDF-1.7", { source: "a.txt" });
  const error = await failure(collect(new MimeTypeBasedParser(routes).lazyParse(blob)));
  expect(error.code).toBe("UNSUPPORTED_TYPE");
  expect(error.message).toMatch(/a\.txt: no parser reads application\/pdf.*Supported: .*\.json.*fileType/s);
});

test.each<[string, string, Record<string, any>, string]>([
  ["a.FOO", "x", { foo: says("mine") }, "mine"],
  ["a.log", "x", { ".log": says("mine") }, "mine"],
  ["a.txt", "x", { ".log": says("mine") }, "x"],
  ["a.txt", "%PDF-1.7", { ".pdf": says("mine"), ".txt": says("wrong") }, "mine"],
  ["a.markdown", "x", { "text/x-markdown": says("mine") }, "mine"],
  ["a.board.json", "1", { ".json": says("wrong"), ".board.json": says("mine") }, "mine"],
  ["a.json", "1", { ".board.json": says("wrong") }, "1"],
  ["a.dat", "k,v\n1,2", { ".dat": "csv" }, "k: 1, v: 2"],
])("the parsers option decides for %s (case %#)", async (name, content, parsers, expected) => {
  expect((await loadAs(name, content, { parsers })).texts).toEqual([expected]);
});

test("a route for an extension still counts when the name is known as text", async () => {
  expect((await loadAs("go.mod", "module a", { parsers: { ".mod": says("mine") } })).texts).toEqual(["mine"]);
});

test.each([
  ["a.xyz123", "x", "any"],
  ["a.mp3", "x", "any"],
  ["a.png", "x", "any"],
  ["a.css", "x", "x"],
  ["a.csv", "k,v\n1,2", "k: 1, v: 2"],
])("*/* takes %s only if nothing else reads it", async (name, content, expected) => {
  expect((await loadAs(name, content, { parsers: { "*/*": says("any") } })).texts).toEqual([expected]);
});

test.each([{ unknownAsText: true }, { parsers: { "*/*": "text" } }])("%j loads only what is text", async (options) => {
  const long = "words ".repeat(5000);
  expect((await load(cutBlob("a.xyz123", long, [1000]), options)).documents).toMatchObject([
    { pageContent: long, metadata: { mime_type: "text/plain" } },
  ]);
  expect((await failure(loadAs("a.xyz123", `MAGIC\0${long}`, options))).code).toBe("UNSUPPORTED_TYPE");
});

test("unknownAsText is refused where it would be ignored", async () => {
  expect((await failure(loadAs("a.txt", "x", { parser: "text", unknownAsText: true }))).code).toBe("INVALID_OPTION");
});
