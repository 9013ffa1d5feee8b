import { expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { Blob, MimeTypeBasedParser } from "../../../src/index.js";
import { failure, loadAs } from "../../support/load.js";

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
