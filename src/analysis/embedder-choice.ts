import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import type { Embedder, MediaEmbedder } from "../embedders/embedder.js";
import { LsaEmbedder } from "../embedders/lsa/lsa.js";
import { OpenAiEmbedder } from "../embedders/openai.js";
import { ClapEmbedder } from "../embedders/transformers/clap.js";
import { ClipEmbedder } from "../embedders/transformers/clip.js";
import { TransformersEmbedder } from "../embedders/transformers/text.js";
import type { MediaType } from "./items.js";

/** Which embedders the operator wants. It is plain data without secrets: an API key comes from the environment. */
export interface EmbedderChoice {
  embedder?: "lsa" | "openai" | "transformers";
  model?: string;
  baseUrl?: string;
  embeddingCache?: string;
  clipModel?: string;
  clapModel?: string;
}

export const EMBEDDER_RULES: Rules<EmbedderChoice> = {
  embedder: rule.oneOf(["lsa", "openai", "transformers"], "what embeds text (lsa, fitted on the items)"),
  model: rule.string("a saved LSA model, an endpoint's model, or a hub id or folder", "MODEL"),
  baseUrl: rule.string("an OpenAI-compatible endpoint; its key is read from OPENAI_API_KEY", "URL"),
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
export async function openEmbedders(choice: EmbedderChoice): Promise<Embedders> {
  checkOptions(choice, EMBEDDER_RULES);
  const { clipModel, clapModel } = choice;
  if (choice.baseUrl && choice.embedder !== "openai") throw invalidOption("--base-url goes with --embedder openai.");
  if (choice.embeddingCache && fitsLsa(choice)) {
    throw invalidOption("--embedding-cache needs a model that stays the same. Give --model or another --embedder.");
  }
  const clip = clipModel ? new ClipEmbedder({ model: clipModel }) : undefined;
  const audio = clapModel ? new ClapEmbedder({ model: clapModel }) : undefined;
  return { text: await openTextEmbedder(choice), image: clip, video: clip, audio };
}

async function openTextEmbedder({ embedder, model, baseUrl }: EmbedderChoice): Promise<Embedder | undefined> {
  if (embedder === "openai") return new OpenAiEmbedder({ model, baseUrl });
  if (embedder === "transformers") return new TransformersEmbedder({ model });
  return model === undefined ? undefined : await LsaEmbedder.load(model);
}
