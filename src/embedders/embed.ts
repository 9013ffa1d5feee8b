import { setMaxListeners } from "node:events";
import { localOnly } from "../blob/local-only.js";
import { unlessAborted } from "../core/abort.js";
import type { Warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import type { Document } from "../model/document.js";
import type { AiSdkEmbeddingModel } from "./ai-sdk.js";
import { EmbeddingCache } from "./cache.js";
import { checkVectors, dimensionFault, type EmbedCall, type Embedder } from "./embedder.js";
import { modelIdIn, statedModelId, toEmbedder } from "./identify.js";

export interface EmbedOptions {
  /** The most documents in one call of the embedder. Default: 64. */
  batchSize?: number;
  /** The most characters in one call. A longer document goes alone. Default: 100,000. */
  batchCharacters?: number;
  /** The most calls under way at once. Default: 4. */
  concurrency?: number;
  /** A folder where vectors are kept by model and text, so that none is made twice. */
  cache?: string;
  /** The model's name in the cache. By default the embedder's own. */
  modelId?: string;
  /** Is called with each warning. By default warnings go to `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
  signal?: AbortSignal;
}

const EMBED_RULES: Rules<EmbedOptions> = {
  batchSize: rule.integer(1),
  batchCharacters: rule.integer(1),
  concurrency: rule.integer(1),
  cache: rule.string(),
  modelId: rule.string(),
  onWarning: rule.function(),
  signal: rule.signal(),
};

type Documents = Iterable<Document> | AsyncIterable<Document>;
type Embedded = Document & { embedding: number[] };

/** Gives each document its `embedding`, in order. It reads no further ahead than the calls under way. */
export function embed(
  documents: Iterable<Document> | AsyncIterable<Document>,
  embedder: Embedder | AiSdkEmbeddingModel,
  options: EmbedOptions = {},
): AsyncIterable<Document & { embedding: number[] }> {
  checkOptions(options, EMBED_RULES);
  const adapted = toEmbedder(embedder);
  if (options.modelId && !options.cache) {
    throw invalidOption('"modelId" names the model in a "cache", and none is given.');
  }
  if (options.cache && !options.modelId && !statedModelId(adapted)) {
    throw invalidOption('The cache is keyed by model, and this embedder names none. Give a "modelId".');
  }
  const cache = options.cache && localOnly(options.cache, "An embedding cache");
  return { [Symbol.asyncIterator]: () => embedInOrder(documents, adapted, { ...options, cache }) };
}

async function openCache(embedder: Embedder, options: EmbedOptions): Promise<EmbeddingCache | undefined> {
  if (!options.cache) return undefined;
  const modelId = options.modelId ?? ((await modelIdIn(embedder)) as string);
  return new EmbeddingCache(options.cache, modelId, options.onWarning);
}

async function* embedInOrder(
  documents: Documents,
  embedder: Embedder,
  options: EmbedOptions,
): AsyncGenerator<Embedded> {
  const { concurrency = 4, signal, onWarning } = options;
  const cache = await openCache(embedder, options);
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const stop = (): void => stopper.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", stop);

  const underWay: Promise<Embedded[]>[] = [];
  let dimension: number | undefined;
  async function* oldest(): AsyncGenerator<Embedded> {
    for (const document of await unlessAborted(underWay.shift() as Promise<Embedded[]>, stopper.signal)) {
      const { length } = document.embedding;
      dimension ??= length;
      if (length !== dimension) {
        const hint = cache ? " If the model has changed, give the cache another modelId." : "";
        const detail = `The embedder gave ${dimensionFault(length, dimension)}.${hint}`;
        throw new DocsluiceError("MALFORMED", detail, { source: sourceOf(document) });
      }
      yield document;
      stopper.signal.throwIfAborted();
    }
  }

  try {
    for await (const batch of inBatches(documents, options)) {
      stopper.signal.throwIfAborted();
      const call = Array.isArray(batch)
        ? embedBatch(batch, embedder, cache, { signal: stopper.signal, onWarning })
        : Promise.reject(batch.error);
      // A failure waits for its turn, so that all before it is delivered.
      call.catch(() => {});
      if (underWay.push(call) >= concurrency) yield* oldest();
    }
    while (underWay.length > 0) yield* oldest();
  } finally {
    signal?.removeEventListener("abort", stop);
    stopper.abort();
  }
}

/** A failure of the source comes last, after the documents that were read before it. */
async function* inBatches(
  documents: Documents,
  { batchSize = 64, batchCharacters = 100_000, signal }: EmbedOptions,
): AsyncGenerator<Document[] | { error: unknown }> {
  let batch: Document[] = [];
  let characters = 0;
  const take = (): Document[] => {
    const full = batch;
    batch = [];
    characters = 0;
    return full;
  };
  try {
    for await (const document of documents) {
      signal?.throwIfAborted();
      if (typeof document?.pageContent !== "string")
        throw invalidOption("embed takes documents: { pageContent, metadata }.");
      if (batch.length > 0 && characters + document.pageContent.length > batchCharacters) yield take();
      characters += document.pageContent.length;
      if (batch.push(document) >= batchSize) yield take();
    }
    if (batch.length > 0) yield take();
  } catch (error) {
    if (batch.length > 0) yield take();
    yield { error };
  }
}

async function embedBatch(
  batch: Document[],
  embedder: Embedder,
  cache: EmbeddingCache | undefined,
  call: EmbedCall & { signal: AbortSignal },
): Promise<Embedded[]> {
  const vectors: (number[] | undefined)[] = [];
  if (cache) for (const { pageContent } of batch) vectors.push(await cache.get(pageContent));
  const missing = batch.filter((_, at) => !vectors[at]);
  call.signal.throwIfAborted();
  const texts = missing.map(({ pageContent }) => pageContent);
  const given =
    texts.length === 0 ? [] : await embedder.embedDocuments([...texts], { ...call, sources: missing.map(sourceOf) });
  const made = checkVectors(given, texts.length, (at) => sourceOf(missing[at]));
  if (cache) for (const [at, text] of texts.entries()) await cache.set(text, made[at] as number[]);
  let next = 0;
  return batch.map((document, at) => ({ ...document, embedding: vectors[at] ?? (made[next++] as number[]) }));
}

function sourceOf(document: Document | undefined): string | undefined {
  const source = document?.metadata?.source;
  return typeof source === "string" ? source : undefined;
}
