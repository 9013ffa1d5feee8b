import type { Blob } from "../../../blob/blob.js";
import type { Document } from "../../../core/document.js";
import { Members } from "../../members.js";
import type { Package } from "../common/package.js";

/** Generators often insert a whole file, such as a web page, and leave it to Word to convert. */
export async function* insertedDocuments(blob: Blob, file: Package, paths: string[]): AsyncGenerator<Document> {
  const members = new Members(blob, file.context);
  for (const name of paths) {
    const content = await file.optional("an inserted file", () => file.archive.read(file.entry(name)));
    if (content) yield* members.parse({ name, content });
  }
}
