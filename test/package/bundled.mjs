import { loadDocuments } from "docsluice";

for (const [path, options] of [["files/sample.pdf"], ["files/sample.py"], ["files/sample.docx", { workers: 1 }]]) {
  await loadDocuments(path, options).then(
    (documents) => console.log(documents.length > 0 ? "loaded" : "empty"),
    (error) => console.log(error.code, error.message),
  );
}
