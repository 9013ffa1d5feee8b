import type { Metadata } from "../core/metadata.js";

/** A piece of text and what is known about it. It fits LangChain.js's `Document`. */
export interface Document {
  id?: string;
  pageContent: string;
  metadata: Metadata;
}

/** A stage from documents to documents, such as a splitter. */
export interface DocumentTransformer {
  transform(documents: Iterable<Document> | AsyncIterable<Document>): AsyncIterable<Document>;
  /** Changes whenever the same input would give other output, so that `sync` redoes its work. */
  readonly version?: string;
}

/** The `{ id, text, metadata }` shape that most vector databases take. */
export function toRecord(document: Document): { id: string | undefined; text: string; metadata: Metadata } {
  return { id: document.id, text: document.pageContent, metadata: document.metadata };
}
