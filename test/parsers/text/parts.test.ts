import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Blob } from "../../../src/index.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

test("text.maxDocumentSize cuts at line ends, and numbers the lines", async () => {
  const { documents } = await loadAs("a.log", "one\r\ntwo\r\nthree\r\nfour", { text: { maxDocumentSize: 9 } });
  expect(documents.map(({ pageContent, metadata }) => [pageContent, metadata.start_line, metadata.end_line])).toEqual([
    ["one\ntwo\n", 1, 2],
    ["three\n", 3, 3],
    ["four", 4, 4],
  ]);
});

test("the parts hold all the text, whole characters, and no more than the size", async () => {
  const text = fc.array(fc.constantFrom("a", "bc", "é", "🚢", " ", "\n", "\r\n"), { maxLength: 60 });
  const check = async (pieces: string[], size: number, cut: number) => {
    const content = `x${pieces.join("")}`;
    const { texts } = await load(cutBlob("a.txt", content, [cut]), { text: { maxDocumentSize: size } });
    expect(texts.join("").replace(/\s/g, "")).toBe(content.replace(/\s/g, ""));
    expect(texts.filter((part) => part.length > size)).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(text, fc.integer({ min: 2, max: 20 }), fc.integer({ min: 1, max: 9 }), check), {
    seed: 1,
  });
});

test("a text that no string can hold is refused by its size, before it is read", async () => {
  let reads = 0;
  async function* open() {
    for (; ; reads++) yield Buffer.alloc(65536, "a line\n");
  }
  const error = await failure(load(new Blob({ source: "a.log", size: 600e6, open })));
  expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("text.maxDocumentSize") });
  expect(reads).toBeLessThan(5);
});

test.each([
  ["gbk", "鼎鑫 3"],
  ["tis-620", "ฆฑ ฬ"],
])("a declared %s that fits the bytes is believed", async (encoding, text) => {
  const xml = iconv.encode(`<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`, encoding);
  expect((await loadAs("a.xml", xml)).texts).toEqual([text]);
});
