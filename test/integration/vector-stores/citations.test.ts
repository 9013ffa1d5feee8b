import { readFileSync } from "node:fs";
import { connect } from "@lancedb/lancedb";
import { expect, test } from "vitest";
import { loadDocuments, locate, StructureSplitter, scalarMetadata } from "../../../src/index.js";
import { fixture } from "../../support/archives.js";
import { folderWith } from "../../support/files.js";

const mixedFolder = () =>
  folderWith({
    "boats.csv": "boat,toll\nBarge,12\nSkiff,3\n",
    "book.xlsx": fixture("office-book.xlsx"),
    "cart.py": "import os\n\ndef total(items):\n    return sum(items)\n",
    "notes.md": "---\ntags: [canal, locks]\n---\n# Weirs\n\nA weir holds the river back.\n",
    "report.docx": fixture("office-report.docx"),
    "terms.pdf": readFileSync(new URL("../../../examples/data/mooring-terms.pdf", import.meta.url)),
  });

/** Counts of letter pairs, by which a text is nearest to itself. */
function vectorOf(text: string) {
  const vector = new Array(256).fill(0);
  for (let at = 1; at < text.length; at++) vector[(text.charCodeAt(at - 1) * 31 + text.charCodeAt(at)) % 256]++;
  return vector;
}

test.each([
  ["all keys, in one batch", undefined, Infinity],
  ["fixed columns, a row at a time", { columns: { file_name: "", headings: "", page_number: 0, locations: "" } }, 1],
])("chunks of a mixed folder go into LanceDB with %s, and come back with citations", async (_, options, batch) => {
  const transformers = [new StructureSplitter({ chunkSize: 300 }), scalarMetadata(options)];
  const chunks = await loadDocuments(mixedFolder(), { structure: true, transformers, onWarning() {} });
  const rows = chunks.map(({ id, pageContent, metadata }) => ({
    ...metadata,
    id,
    pageContent,
    vector: vectorOf(pageContent),
  }));
  const table = await (await connect(folderWith())).createTable("chunks", rows.slice(0, batch));
  for (const row of rows.slice(batch)) await table.add([row]);
  expect(await table.countRows()).toBe(chunks.length);

  const cite = async (quote: string) => {
    const wanted = rows.find(({ pageContent }) => pageContent.includes(quote))!;
    const [found] = await table.search(wanted.vector).limit(1).toArray();
    const { pageContent, ...metadata } = found.toJSON();
    return { file: metadata.file_name, headings: metadata.headings, places: locate({ pageContent, metadata }, quote) };
  };
  expect(await cite("sixty days")).toMatchObject({
    file: "terms.pdf",
    headings: "Mooring terms > Leaving",
    places: [{ type: "page", page: 1 }],
  });
  expect(await cite("Skiff")).toMatchObject({ file: "boats.csv", places: [{ type: "lines", start: 3 }] });
  expect(await cite("holds the river")).toMatchObject({ headings: "Weirs", places: [{ type: "lines", start: 6 }] });
  expect(await cite("sum(items)")).toMatchObject({ file: "cart.py", places: [{ type: "lines", start: 4 }] });
  const row = chunks.find(({ metadata }) => metadata.file_name === "book.xlsx")!;
  expect(await cite(row.pageContent)).toMatchObject({ places: [{ type: "cells" }] });
});
