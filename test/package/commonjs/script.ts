import assert from "node:assert/strict";
import { Blob, DocsluiceError, GenericLoader, loadDocuments, sync } from "docsluice";
import { runLoadJob } from "docsluice/queue";

async function main() {
  const documents = await loadDocuments("files");
  assert.deepEqual(await loadDocuments("files", { workers: 1 }), documents);
  await assert.rejects(loadDocuments(Blob.fromData("{", { source: "a.json" })), DocsluiceError);
  const upserted = [];
  for await (const change of sync(GenericLoader.from("files"), { state: new Map() })) {
    if (change.type === "upsert") upserted.push(...change.documents);
  }
  assert.deepEqual(upserted, documents);
  assert.equal((await runLoadJob({ source: "files/sample.pdf", out: "out" }, { allow: "." })).status, "loaded");
}
main();
