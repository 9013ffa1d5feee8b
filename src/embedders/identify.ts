import { hasMethod, invalidOption } from "../core/options.js";
import { AiSdkEmbedder, type AiSdkEmbeddingModel } from "./ai-sdk.js";
import type { Embedder } from "./embedder.js";

/** Whatever embeds text, as an `Embedder`. */
export function toEmbedder(given: Embedder | AiSdkEmbeddingModel): Embedder {
  if (hasMethod(given, "embedDocuments")) return given as Embedder;
  if (hasMethod(given, "doEmbed")) return new AiSdkEmbedder(given as AiSdkEmbeddingModel);
  throw invalidOption(
    typeof given === "string"
      ? "embed takes a model, and not its name. With the AI SDK, give gateway.embeddingModel(name)."
      : "embed takes an embedder, with an embedDocuments method. Await LsaEmbedder.fit first.",
  );
}

/** The name that an embedder gives its model. LangChain.js's embeddings have a `model`, and some a `dimensions`. */
export function statedModelId(embedder: Embedder & { model?: unknown; dimensions?: unknown }): string | undefined {
  const { modelId, model, dimensions } = embedder;
  if (modelId || typeof model !== "string") return modelId || undefined;
  return `${embedder.constructor.name} ${model}${dimensions ? ` ${dimensions}` : ""}`;
}

/** The name that a cache keeps its vectors under. To tell it, the model may have to be loaded. */
export async function modelIdIn(embedder: Embedder): Promise<string | undefined> {
  return (await embedder.settledModelId?.()) ?? statedModelId(embedder);
}
