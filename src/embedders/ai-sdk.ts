import { isRecord } from "../core/options.js";
import { retryAfterMs, waitToRetry } from "../core/retry.js";
import { cleanText } from "../core/text.js";
import { checkVectors, type EmbedCall, type Embedder } from "./embedder.js";

/** An embedding model of Vercel's AI SDK, such as `openai.embedding("text-embedding-3-small")`. */
export interface AiSdkEmbeddingModel {
  readonly provider: string;
  readonly modelId: string;
  readonly maxEmbeddingsPerCall?: number | PromiseLike<number | undefined>;
  readonly supportsParallelCalls?: boolean | PromiseLike<boolean>;
  doEmbed(options: { values: string[]; abortSignal?: AbortSignal }): PromiseLike<{ embeddings: number[][] }>;
}

/** As many as `OpenAiEmbedder` makes. */
const RETRIES = 5;

/** Does for a model what the SDK's `embedMany` does: it keeps to the model's limits, and tries again. */
export class AiSdkEmbedder implements Embedder {
  readonly modelId: string;
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(private readonly model: AiSdkEmbeddingModel) {
    this.modelId = `ai-sdk ${model.provider} ${model.modelId}`;
  }

  async embedDocuments(texts: string[], { signal }: EmbedCall = {}): Promise<number[][]> {
    const perCall = (await this.model.maxEmbeddingsPerCall) || texts.length;
    const vectors: number[][] = [];
    for (let start = 0; start < texts.length; start += perCall) {
      // Most providers refuse an empty string.
      const values = texts.slice(start, start + perCall).map((text) => cleanText(text) || " ");
      vectors.push(...checkVectors(await this.#inTurn(() => this.#withRetries(values, signal)), values.length));
    }
    return vectors;
  }

  async embedQuery(text: string): Promise<number[]> {
    return (await this.embedDocuments([text]))[0] as number[];
  }

  async #inTurn<Result>(call: () => Promise<Result>): Promise<Result> {
    if ((await this.model.supportsParallelCalls) !== false) return await call();
    const result = this.#lastCall.then(call);
    this.#lastCall = result.catch(() => {});
    return await result;
  }

  async #withRetries(values: string[], abortSignal?: AbortSignal): Promise<number[][]> {
    for (let tries = 1; ; tries++) {
      abortSignal?.throwIfAborted();
      try {
        return (await this.model.doEmbed({ values, abortSignal })).embeddings;
      } catch (error) {
        if (!isRecord(error) || error.isRetryable !== true || tries > RETRIES) throw error;
        const headers = error.responseHeaders as Record<string, string> | undefined;
        await waitToRetry(tries, retryAfterMs({ get: (name) => headers?.[name] }), abortSignal);
      }
    }
  }
}
