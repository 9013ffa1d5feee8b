// Usage: npx tsx examples/citations.ts FILE "a quote from it"
import { loadDocuments, locate, StructureSplitter, scalarMetadata } from "docsluice";

const [file = "examples/data/mooring-terms.pdf", quote = "giving sixty days of notice in writing"] =
  process.argv.slice(2);

// These chunks can go into any vector store: their places are one string in the metadata.
const chunks = await loadDocuments(file, {
  structure: true,
  transformers: [new StructureSplitter({ chunkSize: 500 }), scalarMetadata()],
});

// A language model is given the chunks that a search found, and is asked to quote the words that its answer rests on.
const cited = chunks.find((chunk) => locate(chunk, quote).length > 0);
if (!cited) throw new Error("No chunk has that quote at a known place, so do not show it as a citation.");

console.log(`"${quote}" stands in ${cited.metadata.file_name}, under ${cited.metadata.headings ?? "no heading"}`);
for (const place of locate(cited, quote)) {
  if (place.type === "page") {
    const [left, top, right, bottom] = place.box;
    const [x, y, width, height] = [left, top, right - left, bottom - top].map(Math.round);
    console.log(`page ${place.page}: <rect x="${x}" y="${y}" width="${width}" height="${height}"/>`);
  } else if (place.type === "cells") console.log(`${place.sheet}!${place.cells}`);
  else if (place.type === "slide") console.log(`slide ${place.slide}`);
  else console.log(`lines ${place.start} to ${place.end}`);
}
