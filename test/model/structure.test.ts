import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as built from "../../dist/index.js";
import { locate } from "../../src/index.js";
import { ENGINES, makePdf, text } from "../parsers/pdf/make-pdf.js";
import { load, loadAs } from "../support/load.js";

const FOLDER = "test/fixtures/formats";
/** One language stands for all, since each costs a grammar. */
const files = readdirSync(FOLDER)
  .filter((name) => !/^(?:make-|cart\.(?!py))/.test(name))
  .map((name) => `${FOLDER}/${name}`);
const outside = (text, ranges) => {
  const characters = text.split("");
  for (const [start, end] of ranges) characters.fill(" ", start, end);
  return characters.join("");
};

test.each(["markdown", "text"])("as %s, structure changes no text, is JSON, and covers every word", async (format) => {
  const options = { format, onError: "skip" };
  const plain = (await load(files, options)).documents;
  const structured = (await load(files, { ...options, structure: true })).documents;
  expect(new Set(plain.map(({ metadata }) => metadata.mime_type)).size).toBeGreaterThan(15);
  expect(structured.map(({ structure: _, ...rest }) => rest)).toStrictEqual(plain);
  for (const { pageContent, structure, metadata } of structured) {
    expect(JSON.parse(JSON.stringify(structure)), metadata.source).toStrictEqual(structure);
    expect(
      outside(
        pageContent,
        structure!.blocks.map(({ range }) => range),
      ).trim(),
      metadata.source,
    ).toBe("");
    for (const { range, locations } of structure!.blocks)
      expect(
        locations.filter((one) => one.range[0] < range[0] || one.range[1] > range[1]),
        metadata.source,
      ).toEqual([]);
  }
});

test("a worker gives the same structure", async () => {
  const some = files.filter((name) => /report\.pdf|\.xlsx|guide\.md/.test(name));
  expect(await built.loadDocuments(some, { structure: true, workers: 1, onWarning() {} })).toEqual(
    (await load(some, { structure: true })).documents,
  );
});

test.each([
  ["a.txt", "one\r\n\r\ntwo\r\nthree", "three", { type: "lines", start: 4, end: 4 }],
  ["a.md", "---\na: 1\n---\n# T\n\n- x\n- three", "three", { type: "lines", start: 7, end: 7 }],
  ["a.csv", 'name,note\nAda,x\nBo,"two\nthree"\n', "three", { type: "lines", start: 3, end: 4 }],
  ["a.jsonl", '{"a":"one"}\n\n{"a":"three"}\n', "three", { type: "lines", start: 3, end: 3 }],
  ["a.py", "import os\n\ndef f():\n    return three\n", "three", { type: "lines", start: 4, end: 4 }],
])("%s gives the lines in the file", async (name, content, quote, expected) => {
  const { documents } = await loadAs(name, content, { structure: true });
  expect(documents.flatMap((document) => locate(document, quote))).toMatchObject([expected]);
});

describe.each(ENGINES)("with %s, a box is where a viewer shows the words", (engine) => {
  // The word starts 100 from the left and stands 200 from the top of a page of 600 by 800.
  test.each([
    ["", 0, [110, 197]],
    ["/CropBox[50 100 550 760]", 0, [60, 157]],
    ["/Rotate 90", 0, [603, 110]],
    ["/Rotate 90", 90, [610, 97]],
    ["/Rotate 180/CropBox[50 100 550 760]", 0, [440, 503]],
    ["/Rotate 270", 0, [197, 490]],
    ["", 90, [97, 190]],
  ])("on a page with %j and text turned by %i", async (entries, angle, [x, y]) => {
    const pdf = makePdf([{ content: text(100, 200, "Paddles", { angle }), entries }]);
    const { documents } = await loadAs("a.pdf", pdf, { structure: true, pdf: { engine } });
    const [left, top, right, bottom] = locate(documents[0]!, "paddles")[0]!.box;
    expect([left < x!, x! < right, top < y!, y! < bottom, (right - left) * (bottom - top) < 600]).not.toContain(false);
  });
});
