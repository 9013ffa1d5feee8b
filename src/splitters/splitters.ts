import { deferred } from "../core/iterables.js";
import type { Document, DocumentTransformer } from "../model/document.js";
import {
  describeSizes,
  resolveSizes,
  type Sizes,
  type SplitterOptions,
  STRUCTURE_SPLITTER_RULES,
  type StructureSplitterOptions,
} from "./options.js";

/** Raise one when the same documents give other chunks, so that `sync` splits them again. */
const VERSIONS = { recursive: 1, markdown: 2, structure: 1 };

/** Cuts between paragraphs where it can, and otherwise between lines, sentences, words or characters. */
export class RecursiveSplitter implements DocumentTransformer {
  readonly #sizes: Sizes;

  constructor(options: SplitterOptions = {}) {
    this.#sizes = resolveSizes(options);
  }

  get version(): string {
    return `recursive/${VERSIONS.recursive}/${describeSizes(this.#sizes)}`;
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
    return `markdown/${VERSIONS.markdown}/${describeSizes(this.#sizes)}`;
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

/** Cuts any mix of documents by their blocks, across the pages of a file, and gives each chunk its context. */
export class StructureSplitter implements DocumentTransformer {
  readonly #sizes: Sizes;
  readonly #context: boolean;

  constructor(options: StructureSplitterOptions = {}) {
    this.#sizes = resolveSizes(options, STRUCTURE_SPLITTER_RULES);
    this.#context = options.context ?? true;
  }

  get version(): string {
    return `structure/${VERSIONS.structure}/${describeSizes(this.#sizes)}/${this.#context ? "context" : "bare"}`;
  }

  transform(documents: Iterable<Document> | AsyncIterable<Document>): AsyncIterable<Document> {
    return this.#split(documents, true);
  }

  /** @internal For a run that asks for the structure only to split by it, so that chunks get no `locations`. */
  withOwnStructure(): DocumentTransformer {
    return { version: `${this.version}/unlocated`, transform: (documents) => this.#split(documents, false) };
  }

  #split(documents: Iterable<Document> | AsyncIterable<Document>, locations: boolean): AsyncIterable<Document> {
    return deferred(async () => {
      const { splitByStructure } = await import("./structure/split.js");
      return splitByStructure(documents, { ...this.#sizes, context: this.#context, locations });
    });
  }
}
