import assert from "node:assert/strict";
import { loadDocuments, tokenLength } from "docsluice";

const documents = await loadDocuments("files");
assert.deepEqual(
  [...new Set(documents.map(({ metadata }) => metadata.file_name))],
  ["sample.docx", "sample.pdf", "sample.py"],
);
assert.ok(documents.some(({ metadata }) => metadata.content_type === "functions_classes"));
assert.deepEqual(await loadDocuments("files", { workers: 2 }), documents);

// No optional peer is installed, so each of these must say what to install before it does anything else.
const { submitLoad } = await import("docsluice/queue");
const { TransformersEmbedder } = await import("docsluice/embedders");
const endpoint = "http://127.0.0.1:9";
for (const [name, use] of Object.entries({
  "@aws-sdk/client-s3": () => loadDocuments("s3://bucket/", { s3: { endpoint, anonymous: true } }),
  "@azure/storage-blob": () => loadDocuments("az://container/", { azure: { endpoint, anonymous: true } }),
  "@huggingface/transformers": () => new TransformersEmbedder({ model: "./files" }).embedQuery("text"),
  "pdfjs-dist": () => loadDocuments("files/sample.pdf", { pdf: { engine: "pdfjs" } }),
  mammoth: () => loadDocuments("files/sample.docx", { docx: { engine: "mammoth" } }),
  "gpt-tokenizer": () => tokenLength(),
  amqplib: () => submitLoad("files", { out: "out", url: "amqp://127.0.0.1:9" }),
})) {
  await assert.rejects(use, { code: "MISSING_DEPENDENCY", message: new RegExp(`npm install .*${name}`) });
}
