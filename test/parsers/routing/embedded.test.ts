import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { fixture, zip } from "../../support/archives.js";
import { compound, numbers } from "../../support/compound.js";
import { loadAs } from "../../support/load.js";

const W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const wordFile = (text: string, parts = {}) =>
  Buffer.from(
    zip({
      "word/document.xml": `<w:document xmlns:w="${W}"><w:body><w:p><w:r><w:t>${text}</w:t></w:r></w:p></w:body></w:document>`,
      ...parts,
    }),
  );
const withObject = (bytes: Buffer, options?: object) =>
  loadAs("a.docx", wordFile("Outer", { "word/embeddings/oleObject1.bin": bytes }), options);

function packaged(name: string, content: string) {
  const counted = (text: string) => [numbers(4, text.length), Buffer.from(text)];
  const head = [numbers(4, 0), numbers(2, 2), Buffer.from(`label\0C:\\In\\${name}\0`), numbers(2, 0, 3)];
  return Buffer.concat([...head, ...counted("C:\\Temp\\x\0"), ...counted(content)].map((part) => Buffer.from(part)));
}

describe.each([
  ["office-report.docx", "word"],
  ["office-deck.pptx", "ppt"],
  ["office-book.xlsx", "xl"],
])("%s", (name, folder) => {
  test("an embedded file follows the outer one, and a damaged one is a warning", async () => {
    const { texts, warnings: before } = await loadAs(name, fixture(name));
    const bytes = zip({
      ...unzipSync(fixture(name)),
      [`${folder}/embeddings/Bad.xlsx`]: "PK\x03\x04",
      [`${folder}/embeddings/Inner.docx`]: wordFile("Inner"),
    });
    const { documents, warnings } = await loadAs(name, bytes);
    expect(documents.map(({ pageContent }) => pageContent)).toEqual([...texts, "Inner"]);
    expect(documents.at(-1)!.metadata.source).toBe(`${name}!/${folder}/embeddings/Inner.docx`);
    expect(warnings.slice(before.length)).toMatchObject([
      { code: "MALFORMED", source: `${name}!/${folder}/embeddings/Bad.xlsx` },
    ]);
  });
});

test.each([
  ["an Office file", { Package: wordFile("Inner") }, "oleObject1.bin", "Inner"],
  ["a PDF", { CONTENTS: fixture("report.pdf") }, "oleObject1.bin", expect.stringMatching(/\w/)],
  ["a file that was dragged in", { "\x01Ole10Native": packaged("tolls.csv", "a,b\n1,2") }, "tolls.csv", "a: 1, b: 2"],
])("an object that holds %s is unwrapped", async (_, streams, name, pageContent) => {
  const { documents } = await withObject(compound(streams));
  expect(documents[1]).toMatchObject({ pageContent, metadata: { source: `a.docx!/word/embeddings/${name}` } });
});

test.each([
  ["UNSUPPORTED_TYPE", compound({ "Equation Native": Buffer.from("x") }), {}],
  ["UNSUPPORTED_TYPE", compound({ "\x01Ole10Native": packaged("a.txt", "text").subarray(0, -2) }), {}],
  ["MALFORMED", compound({ Package: wordFile("Inner") }).subarray(0, 300), {}],
  ["LIMIT_EXCEEDED", wordFile("", { "word/embeddings/a.txt": "x" }), { limits: { maxNesting: 1 } }],
])("%s never costs the outer file (%#)", async (code, bytes, options) => {
  const { texts, warnings } = await withObject(bytes, options);
  expect(texts).toEqual(["Outer"]);
  expect(warnings.at(-1)).toMatchObject({ code });
});

test("the workbook behind a chart is not loaded a second time", async () => {
  const parts = {
    "word/embeddings/Data.xlsx": fixture("office-book.xlsx"),
    "word/charts/_rels/chart1.xml.rels":
      '<Relationships><Relationship Target="../embeddings/Data.xlsx"/></Relationships>',
  };
  expect(await loadAs("a.docx", wordFile("Outer", parts))).toMatchObject({ texts: ["Outer"], warnings: [] });
});
