import { constants } from "node:buffer";
import { DocsluiceError } from "../core/errors.js";
import type { Source } from "../loaders/sources.js";
import { GenericLoader } from "./generic-loader.js";
import type { LoadOptions } from "./options.js";

/** One file as one Markdown text. Rows become a table, and an archive's members follow each other under their names. */
export async function convert(source: Source, options: LoadOptions = {}): Promise<string> {
  const { plan } = GenericLoader.from(source, options);
  const [{ onlyFile }, { DocumentJoiner }] = await Promise.all([import("./whole-files.js"), import("./markdown.js")]);
  let text = "";
  for await (const { blob, documents } of onlyFile(
    plan,
    "convert takes one: call it for each, or use loadDocuments.",
  )) {
    const joiner = new DocumentJoiner(options.format, blob.source);
    for await (const document of documents) {
      const piece = joiner.add(document);
      if (text.length + piece.length > constants.MAX_STRING_LENGTH) {
        const detail = "its text is longer than a JavaScript string can be. Iterate GenericLoader.from instead.";
        throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source: blob.source });
      }
      text += piece;
    }
  }
  return text;
}
