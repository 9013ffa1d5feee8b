// Turns the documents in a bucket into chunks, and goes on past a file that cannot be read.
// Usage: npx tsx examples/bucket-to-chunks.ts s3://BUCKET/PREFIX/
// It takes az:// and gs:// too, or a folder. Install the store's package first, such as @aws-sdk/client-s3.
// Credentials and a proxy come from the environment, as they do for the cloud's own tools.
import { GenericLoader, StructureSplitter } from "docsluice";

const loader = GenericLoader.from(process.argv[2] ?? "examples/samples", {
  extensions: ["pdf", "docx", "pptx", "xlsx", "html", "md"],
  exclude: "drafts",
  transformers: [new StructureSplitter({ chunkSize: 1000 })],
  // Files are parsed in child processes, so one that hangs costs a minute and not the run.
  workers: "auto",
  timeoutMs: 60_000,
  onError: (error) => console.error(`${error.code} ${error.message}`),
});

// Files are downloaded a little ahead of this loop, so memory does not grow with the bucket.
for await (const { id, pageContent, metadata } of loader) {
  console.log(JSON.stringify({ id, source: metadata.source, page: metadata.page_number, text: pageContent }));
}
