// What each runtime must do with child processes and streams. It ends only if an idle pool lets it.
import assert from "node:assert/strict";
import { createReadStream, readFileSync } from "node:fs";
import { convert, loadDocuments, WorkerPool } from "docsluice";

const pool = new WorkerPool({ workers: 1, maxMemoryMb: 300, parserModule: "unruly.mjs" });
const outcome = (text, options) =>
  loadDocuments(new File([text], "a.do"), { pool, ...options }).then(
    ([{ pageContent }]) => pageContent,
    ({ code }) => code,
  );
assert.deepEqual(
  await Promise.all([outcome("loop", { timeoutMs: 500 }), outcome("exit"), outcome("grow"), outcome("fine")]),
  ["TIMEOUT", "CRASHED", "LIMIT_EXCEEDED", "fine"],
);

const path = "files/sample.pdf";
const markdown = await convert(path);
for (const upload of [new Blob([readFileSync(path)]), new Response(readFileSync(path)), createReadStream(path)]) {
  assert.equal(await convert(upload, { pool }), markdown);
}

// More than fits in one message, in both directions.
const rows = new Response(`id,note\n${`7,${"x".repeat(1000)}\n`.repeat(10_000)}`);
assert.equal((await loadDocuments(rows.body, { pool, fileType: "csv" })).length, 10_000);
console.log("isolated");
