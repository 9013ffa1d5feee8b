import type { Blob } from "../../blob/blob.js";
import type { Package } from "../../kit/office/package.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { Members } from "../routing/members.js";

/** Generators often insert a whole file, such as a web page, and leave it to Word to convert. */
export async function* insertedDocuments(
  blob: Blob,
  file: Package,
  paths: string[],
  context: ParseContext,
): AsyncGenerator<Document> {
  const members = new Members(blob, context);
  for (const name of paths) {
    const content = await file.optional("an inserted file", () => file.archive.read(file.entry(name)));
    if (content) yield* members.parse({ name, content });
  }
}
