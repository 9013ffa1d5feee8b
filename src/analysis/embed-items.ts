import type { Blob } from "../blob/blob.js";
import { checkSize, type SizeLimit } from "../clusterers/items.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import type { LoadOptions } from "../pipeline/options.js";
import { type Embedders, MODEL_FLAGS } from "./embedder-choice.js";
import { type BlobItem, type JobItem, JoinedText, type MediaType, type TextItem } from "./items.js";
import type { Ledger } from "./ledger.js";
import type { TextStage } from "./text-stages.js";
import { excerptOf, frequentWords } from "./words.js";

interface EmbeddingJob {
  embedders: Embedders;
  texts: TextStage;
  ledger: Ledger;
  context: Context;
  loading?: LoadOptions;
  /** For the items of one media type. It is checked as they come, before the costly work. */
  sizeLimit?: SizeLimit;
  /** Whether anything will show the items' words. */
  describes: boolean;
}

/** Takes the items one by one, and leaves each in the ledger, embedded or failed. */
export async function embedItems(items: Iterable<JobItem> | AsyncIterable<JobItem>, job: EmbeddingJob): Promise<void> {
  const ids = new Set<string>();
  const counts = new Map<MediaType, number>();
  const textKinds = new Set<"saved" | "new">();
  for await (const item of items) {
    job.context.signal?.throwIfAborted();
    if ("error" in item) {
      job.ledger.fail(item, item.error);
      continue;
    }
    if (ids.has(item.id)) {
      const source = "blob" in item ? item.blob.source : item.source;
      job.ledger.fail(item, new DocsluiceError("MALFORMED", "an earlier item has the same id.", { source }));
      continue;
    }
    ids.add(item.id);
    const mediaType = "mediaType" in item ? item.mediaType : "text";
    const count = (counts.get(mediaType) ?? 0) + 1;
    counts.set(mediaType, count);
    checkSize(count, job.sizeLimit);
    if (mediaType === "text" && textKinds.add("embedding" in item ? "saved" : "new").size > 1 && !job.embedders.text) {
      throw invalidOption("Saved embeddings and new texts need one model. Name it with --model or --embedder.");
    }

    if ("embedding" in item) job.ledger.accept(item, item.embedding);
    else if ("text" in item) await addText(item, job);
    else await addBlob(item, job);
  }
  await job.texts.finish();
}

async function addText({ id, source, text }: TextItem, { ledger, texts, describes }: EmbeddingJob): Promise<void> {
  if (!/\S/.test(text)) return ledger.fail({ id, source }, new DocsluiceError("MALFORMED", "has no text to embed."));
  const [excerpt, words] = describes ? [excerptOf(text), frequentWords(text)] : ["", ""];
  await texts.add({ id, mediaType: "text", source, excerpt, words }, text);
}

async function addBlob({ id, mediaType, blob }: BlobItem, job: EmbeddingJob): Promise<void> {
  const entry = { id, mediaType, source: blob.path ?? blob.source, excerpt: "", words: "" };
  if (mediaType === "text") {
    return await readText(blob, job).then(
      (text) => addText({ id, source: entry.source, text }, job),
      (error) => job.ledger.fail(entry, error),
    );
  }
  const embedder = job.embedders[mediaType];
  if (embedder) return await job.ledger.attempt(entry, () => embedder.embedBlob(blob, job.context), blob.source);
  const detail = `no model is set to embed ${mediaType}. Give one with ${MODEL_FLAGS[mediaType]}.`;
  job.ledger.fail(entry, new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: blob.source }));
}

async function readText(blob: Blob, { loading, context: { signal, warn } }: EmbeddingJob): Promise<string> {
  const text = new JoinedText(blob.source, warn);
  for await (const { pageContent } of GenericLoader.from(blob, {
    ...loading,
    onError: "throw",
    onWarning: warn,
    signal,
  })) {
    text.add(pageContent);
    if (text.isFull) break;
  }
  return text.toString();
}
