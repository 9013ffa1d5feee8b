const assert = require("node:assert/strict");
const { loadDocuments } = require("docsluice");

for (const entry of ["s3", "azure", "gcs", "embedders", "clusterers", "queue"]) {
  assert.ok(Object.keys(require(`docsluice/${entry}`)).length > 0, entry);
}
loadDocuments("files/sample.pdf").then(([page]) => assert.equal(page.metadata.page_number, 1));
