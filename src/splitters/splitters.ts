import { deferred } from "../core/iterables.js";
import type { Document, DocumentTransformer } from "../model/document.js";
import { describeSizes, resolveSizes, type Sizes, type SplitterOptions } from "./options.js";

/** Raise it when the same documents give other chunks, so that `sync` splits them again. */
const OUTPUT_VERSION = 1;

/** Cuts between paragraphs where it can, and otherwise between lines, sentences, words or characters. */
export class RecursiveSplitter implements DocumentTransformer {
  readonly #sizes: Sizes;

  constructor(options: SplitterOptions = {}) {
    this.#sizes = resolveSizes(options);
  }

  get version(): string {
    return `recursive/${OUTPUT_VERSION}/${describeSizes(this.#sizes)}`;
  }

  transform(documents: Iterable<Document> | AsyncIterable<Document>): AsyncIterable<Document> {
    return deferred(async () => {
      const { splitDocuments, plainStrategy } = await import("./split.js");
      return splitDocuments(documents, this.#sizes, () => plainStrategy);
    });
  }
}

/** Starts a chunk at each section, names its `headings`, and keeps tables and code fences whole where they fit. */
export class MarkdownSplitter implements DocumentTransformer {
  readonly #sizes: Sizes;

  constructor(options: SplitterOptions = {}) {
    this.#sizes = resolveSizes(options);
  }

  get version(): string {
    return `markdown/${OUTPUT_VERSION}/${describeSizes(this.#sizes)}`;
  }

  transform(documents: Iterable<Document> | AsyncIterable<Document>): AsyncIterable<Document> {
    return deferred(async () => {
      const [{ splitDocuments }, { markdownStrategy }] = await Promise.all([
        import("./split.js"),
        import("./markdown.js"),
      ]);
      return splitDocuments(documents, this.#sizes, () => markdownStrategy);
    });
  }
}
