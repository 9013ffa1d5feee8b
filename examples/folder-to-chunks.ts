// Usage: npx tsx examples/folder-to-chunks.ts FOLDER
import { GenericLoader, MarkdownSplitter } from "docsluice";

const loader = GenericLoader.from(process.argv[2] ?? "examples/samples", {
  transformers: [new MarkdownSplitter({ chunkSize: 500, chunkOverlap: 50 })],
  onError: "skip",
});

for await (const { pageContent, metadata } of loader) {
  console.log(`${metadata.file_name} [${metadata.start_index}, ${metadata.end_index}) ${JSON.stringify(pageContent)}`);
}
