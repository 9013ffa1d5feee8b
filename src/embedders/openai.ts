import { DocsluiceError } from "../core/errors.js";
import { ENDPOINT_RULES, Endpoint, type EndpointOptions } from "../core/openai.js";
import { checkOptions, isRecord, type Rules, rule } from "../core/options.js";
import { cleanText } from "../core/text.js";
import { checkVectors, type Embedder } from "./embedder.js";

export interface OpenAiEmbedderOptions extends EndpointOptions {
  /** Default: `"text-embedding-3-small"`. */
  model?: string;
  /** Asks for shorter vectors, from a model that can give them. */
  dimensions?: number;
}

const OPENAI_RULES: Rules<OpenAiEmbedderOptions> = {
  model: rule.string(),
  dimensions: rule.integer(1),
  ...ENDPOINT_RULES,
};

/** OpenAI's limits for one request. */
const MAX_INPUTS = 2048;
const MAX_REQUEST_TOKENS = 300_000;

/** Embeds through OpenAI's API, or a server that speaks it, such as Ollama or vLLM. */
export class OpenAiEmbedder implements Embedder {
  readonly modelId: string;
  readonly #endpoint: Endpoint;
  readonly #settings: { model: string; dimensions?: number };

  constructor(options: OpenAiEmbedderOptions = {}) {
    checkOptions(options, OPENAI_RULES);
    const { model = "text-embedding-3-small", dimensions } = options;
    this.#endpoint = new Endpoint("embeddings", options);
    this.#settings = { model, dimensions };
    this.modelId = `openai ${this.#endpoint.address} ${model}${dimensions ? ` ${dimensions}` : ""}`;
  }

  async embedDocuments(texts: string[], { signal }: { signal?: AbortSignal } = {}): Promise<number[][]> {
    const vectors: unknown[] = [];
    // The API refuses an empty string.
    for (const input of inRequests(texts.map((text) => cleanText(text) || " "))) {
      const reply = await this.#endpoint
        .post({ ...this.#settings, input, encoding_format: "base64" }, { signal })
        .catch(withAdvice);
      vectors.push(...this.#vectorsOf(reply, input.length));
    }
    return checkVectors(vectors, texts.length);
  }

  async embedQuery(text: string): Promise<number[]> {
    return (await this.embedDocuments([text]))[0] as number[];
  }

  /** The entries may come in any order, and as arrays although base64 was asked for. */
  #vectorsOf({ data }: Record<string, unknown>, count: number): unknown[] {
    const entries = Array.isArray(data) ? data.filter(isRecord) : [];
    const byIndex = new Map(entries.map(({ index, embedding }, at) => [index ?? at, embedding]));
    const vectors = Array.from({ length: count }, (_, index) => byIndex.get(index));
    if (entries.length !== count || vectors.includes(undefined)) {
      const detail = `${this.#endpoint.address} did not answer with one embedding for each of the ${count} sent.`;
      throw new DocsluiceError("MALFORMED", detail);
    }
    return vectors.map((vector) => (typeof vector === "string" ? decodeFloats(vector) : vector));
  }
}

/** A token is a byte or more, so counting bytes keeps within the limit without a tokenizer. */
function* inRequests(texts: string[]): Generator<string[]> {
  let request: string[] = [];
  let bytes = 0;
  for (const text of texts) {
    const size = Buffer.byteLength(text);
    if (request.length === MAX_INPUTS || (request.length > 0 && bytes + size > MAX_REQUEST_TOKENS)) {
      yield request;
      request = [];
      bytes = 0;
    }
    request.push(text);
    bytes += size;
  }
  if (request.length > 0) yield request;
}

function decodeFloats(base64: string): number[] | undefined {
  const bytes = Buffer.from(base64, "base64");
  if (bytes.length % 4 !== 0) return undefined;
  return Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readFloatLE(4 * at));
}

/** The limit on one text differs from model to model, so the server is its judge. */
function withAdvice(error: unknown): never {
  if (!(error instanceof DocsluiceError) || error.code !== "LIMIT_EXCEEDED") throw error;
  const advice = "Split long documents first: OpenAI's models take 8,192 tokens each.";
  throw new DocsluiceError(error.code, `${error.message} ${advice}`, { cause: error });
}
