import type { Metadata } from "../core/metadata.js";
import type { BlockInit, OutputFormat, Structure } from "./blocks.js";

/** A piece of text and what is known about it. It fits LangChain.js's `Document`. */
export interface Document {
  id?: string;
  pageContent: string;
  metadata: Metadata;
  /** Its blocks and their places in the original, with the option `structure`. */
  structure?: Structure;
}

/** What a reader makes of a file, or of a page, slide or row of it. The writer turns it into a document. */
export interface Reading {
  blocks: BlockInit[];
  metadata: Metadata;
  /** The format that its text is in, if that is so whatever the options ask for. */
  format?: OutputFormat;
}

/** A stage from documents to documents, such as a splitter. */
export interface DocumentTransformer {
  transform(documents: Iterable<Document> | AsyncIterable<Document>): AsyncIterable<Document>;
  /** Changes whenever the same input would give other output, so that `sync` redoes its work. */
  readonly version?: string;
  /** @internal Has a loader parse with `structure`, and gives the transformer to use if the caller did not ask for it. */
  withOwnStructure?(): DocumentTransformer;
}

/** The `{ id, text, metadata }` shape that most vector databases take. */
export function toRecord(document: Document): { id: string | undefined; text: string; metadata: Metadata } {
  return { id: document.id, text: document.pageContent, metadata: document.metadata };
}
