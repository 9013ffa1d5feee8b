import { localOnly } from "../blob/local-only.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import type { Embedder, MediaEmbedder } from "../embedders/embedder.js";
import { LsaEmbedder } from "../embedders/lsa/lsa.js";
import { OpenAiEmbedder } from "../embedders/openai.js";
import { ClapEmbedder } from "../embedders/transformers/clap.js";
import { ClipEmbedder } from "../embedders/transformers/clip.js";
import type { DownloadOptions } from "../embedders/transformers/download.js";
import { TEXT_RULES, TransformersEmbedder, type TransformersEmbedderOptions } from "../embedders/transformers/text.js";
import type { MediaType } from "./items.js";

/** Which embedders the operator wants. It is plain data without secrets: an API key comes from the environment. */
export interface EmbedderChoice {
  embedder?: "lsa" | "openai" | "transformers";
  model?: string;
  baseUrl?: string;
  documentPrefix?: string;
  pooling?: TransformersEmbedderOptions["pooling"];
  embeddingBatchSize?: number;
  embeddingCache?: string;
  clipModel?: string;
  clapModel?: string;
}

export const EMBEDDER_RULES: Rules<EmbedderChoice> = {
  embedder: rule.oneOf(["lsa", "openai", "transformers"], "what embeds text (lsa, fitted on the items)"),
  model: rule.string("a saved LSA model, an endpoint's model, or a hub id or folder", "MODEL"),
  baseUrl: rule.string("an OpenAI-compatible endpoint; its key is read from OPENAI_API_KEY", "URL"),
  documentPrefix: rule.string('put before each text, such as "passage: " for E5'),
  pooling: TEXT_RULES.pooling,
  embeddingBatchSize: rule.integer(1, "the most texts in one request or pass of the model"),
  embeddingCache: rule.string("keep the vectors of texts here, and reuse them", "FOLDER"),
  clipModel: rule.string("embed images and video with this CLIP model: a hub id or a folder", "MODEL"),
  clapModel: rule.string("embed audio with this CLAP model: a hub id or a folder", "MODEL"),
};

export interface Embedders extends Partial<Record<Exclude<MediaType, "text">, MediaEmbedder>> {
  /** Without one, an LSA model is fitted on the job's own texts. */
  text?: Embedder;
}

export const MODEL_FLAGS = { image: "--clip-model", video: "--clip-model", audio: "--clap-model" } as const;

export function fitsLsa({ embedder = "lsa", model }: EmbedderChoice): boolean {
  return embedder === "lsa" && model === undefined;
}

/** Throws for a choice that cannot work. Neural models are not loaded until their first item. */
export async function openEmbedders(
  choice: EmbedderChoice,
  onDownload?: DownloadOptions["onDownload"],
): Promise<Embedders> {
  checkOptions(choice, EMBEDDER_RULES);
  const { clipModel, clapModel } = choice;
  if (choice.baseUrl && choice.embedder !== "openai") throw invalidOption("--base-url goes with --embedder openai.");
  if (choice.pooling && choice.embedder !== "transformers")
    throw invalidOption("--pooling goes with --embedder transformers.");
  if ((choice.documentPrefix || choice.embeddingBatchSize) && (choice.embedder ?? "lsa") === "lsa") {
    throw invalidOption("--document-prefix and --embedding-batch-size go with --embedder openai or transformers.");
  }
  if (choice.embeddingCache && fitsLsa(choice)) {
    throw invalidOption("--embedding-cache needs a model that stays the same. Give --model or another --embedder.");
  }
  if (choice.embeddingCache) localOnly(choice.embeddingCache, "An embedding cache");
  const clip = clipModel ? new ClipEmbedder({ model: clipModel, onDownload }) : undefined;
  const audio = clapModel ? new ClapEmbedder({ model: clapModel, onDownload }) : undefined;
  return { text: await openTextEmbedder(choice, onDownload), image: clip, video: clip, audio };
}

async function openTextEmbedder(
  choice: EmbedderChoice,
  onDownload: DownloadOptions["onDownload"],
): Promise<Embedder | undefined> {
  const { embedder, model, baseUrl, pooling, documentPrefix, embeddingBatchSize: batchSize } = choice;
  if (embedder === "openai") return new OpenAiEmbedder({ model, baseUrl, documentPrefix, batchSize });
  if (embedder === "transformers")
    return new TransformersEmbedder({ model, documentPrefix, batchSize, pooling, onDownload });
  return model === undefined ? undefined : await LsaEmbedder.load(model);
}
