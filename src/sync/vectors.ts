import { DocsluiceError } from "../core/errors.js";
import { EmbeddingCache } from "../embedders/cache.js";
import { type EmbedOptions, embed } from "../embedders/embed.js";
import { dimensionFault, type Embedder } from "../embedders/embedder.js";
import type { Document } from "../model/document.js";
import { shortHash } from "./fingerprint.js";

/** Enough to keep the thread pool busy, and far below any limit on open files. */
const CACHE_FILES_AT_ONCE = 16;

/** Gives documents their vectors, and has each text embedded only if neither its batch nor the cache has it. */
export class Vectors {
  /** How many texts went to the embedder, or would have. */
  embedded = 0;
  readonly #cache: EmbeddingCache | undefined;
  #dimension: number | undefined;
  /** In a dry run, the texts that the cache would have been given. */
  readonly #wouldCache = new Set<string>();

  constructor(
    private readonly embedder: Embedder,
    private readonly options: Pick<EmbedOptions, "cache" | "signal" | "onWarning"> & {
      modelId: string;
      dryRun: boolean;
    },
  ) {
    const { cache, modelId, onWarning } = options;
    this.#cache = cache ? new EmbeddingCache(cache, modelId, onWarning) : undefined;
  }

  async addTo(documents: Document[]): Promise<(Document & { embedding?: number[] })[]> {
    const cache = this.#cache;
    const byText = new Map(documents.map((document) => [document.pageContent, document]));
    const vectors = new Map<string, number[] | undefined>();
    for (const texts of cache ? inGroups([...byText.keys()]) : []) {
      await Promise.all(texts.map(async (text) => vectors.set(text, await cache?.get(text))));
    }
    const missing = [...byText.values()].filter(({ pageContent }) => !vectors.get(pageContent));
    if (this.options.dryRun) {
      const hashes = missing.map(({ pageContent }) => shortHash(pageContent));
      this.embedded += hashes.filter((hash) => !this.#wouldCache.has(hash)).length;
      if (cache) for (const hash of hashes) this.#wouldCache.add(hash);
      return documents;
    }
    await this.#embed(missing, vectors, cache);
    return documents.map((document) => this.#withVector(document, vectors.get(document.pageContent) as number[]));
  }

  /** `used` holds the short hashes of the texts to keep. */
  async pruneTo(used: Set<string>): Promise<void> {
    await this.#cache?.prune(used);
  }

  /** What has been paid for is cached, even if the rest of the batch fails. */
  async #embed(missing: Document[], vectors: Map<string, number[] | undefined>, cache?: EmbeddingCache): Promise<void> {
    const { signal, onWarning } = this.options;
    const made: [text: string, vector: number[]][] = [];
    try {
      for await (const { pageContent, embedding } of embed(missing, this.embedder, { signal, onWarning })) {
        vectors.set(pageContent, embedding);
        made.push([pageContent, embedding]);
      }
    } finally {
      this.embedded += made.length;
      for (const group of inGroups(made)) await Promise.all(group.map((entry) => cache?.set(...entry)));
    }
  }

  #withVector(document: Document, embedding: number[]): Document & { embedding: number[] } {
    this.#dimension ??= embedding.length;
    if (embedding.length === this.#dimension) return { ...document, embedding };
    const detail = `got ${dimensionFault(embedding.length, this.#dimension)}. If the model has changed, give it another modelId.`;
    throw new DocsluiceError("MALFORMED", detail, { source: String(document.metadata.source) });
  }
}

function* inGroups<Item>(items: Item[]): Generator<Item[]> {
  for (let at = 0; at < items.length; at += CACHE_FILES_AT_ONCE) yield items.slice(at, at + CACHE_FILES_AT_ONCE);
}
