import { DocsluiceError } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { ENDPOINT_RULES, Endpoint, type EndpointOptions } from "../core/openai.js";
import { checkOptions, isPlainData, isRecord, type Rules, rule } from "../core/options.js";
import { cleanText } from "../core/text.js";
import { checkVectors, describeSettings, type Embedder, PREFIX_RULES, type PrefixOptions } from "./embedder.js";

export interface OpenAiEmbedderOptions extends EndpointOptions, PrefixOptions {
  /** The model's name at the endpoint. Default: `"text-embedding-3-small"`. */
  model?: string;
  /** Asks for shorter vectors, from a model that can give them. */
  dimensions?: number;
  /** The most texts in one request. Gemini takes 100, and TEI 32. Default: OpenAI's 2,048. */
  batchSize?: number;
  /** More fields for each request, such as `{ truncate: "END" }`. */
  body?: Record<string, unknown>;
}

const OPENAI_RULES: Rules<OpenAiEmbedderOptions> = {
  model: rule.string(),
  dimensions: rule.integer(1),
  batchSize: rule.integer(1),
  body: rule.custom(
    'an object of plain data without "input", "model" or "dimensions"',
    (value) => isRecord(value) && isPlainData(value) && !["input", "model", "dimensions"].some((name) => name in value),
  ),
  ...PREFIX_RULES,
  ...ENDPOINT_RULES,
};

/** OpenAI's limits for one request. */
const MAX_INPUTS = 2048;
const MAX_REQUEST_TOKENS = 300_000;

/** Embeds through OpenAI's API, or a server that speaks it, such as Ollama or vLLM. */
export class OpenAiEmbedder implements Embedder {
  readonly modelId: string;
  readonly #endpoint: Endpoint;
  readonly #fields: Record<string, unknown>;
  readonly #batchSize: number;
  readonly #prefixes: Required<PrefixOptions>;

  constructor(options: OpenAiEmbedderOptions = {}) {
    checkOptions(options, OPENAI_RULES);
    const { model = "text-embedding-3-small", dimensions, batchSize = MAX_INPUTS, body } = options;
    const { documentPrefix = "", queryPrefix = "" } = options;
    this.#endpoint = new Endpoint("embeddings", options);
    this.#fields = { model, dimensions, encoding_format: "base64", ...body };
    this.#batchSize = batchSize;
    this.#prefixes = { documentPrefix, queryPrefix };
    // A gateway may take a secret in the body.
    const settings = describeSettings({ documentPrefix, body: body && sha256(JSON.stringify(body)).slice(0, 16) });
    this.modelId = `openai ${this.#endpoint.address} ${model}${dimensions ? ` ${dimensions}` : ""}${settings}`;
  }

  async embedDocuments(texts: string[], { signal }: { signal?: AbortSignal } = {}): Promise<number[][]> {
    const prefixed = texts.map((text) => this.#prefixes.documentPrefix + text);
    return await this.#embed(prefixed, signal);
  }

  async embedQuery(text: string): Promise<number[]> {
    return (await this.#embed([this.#prefixes.queryPrefix + text]))[0] as number[];
  }

  async #embed(texts: string[], signal?: AbortSignal): Promise<number[][]> {
    const vectors: unknown[] = [];
    // The API refuses an empty string.
    const inputs = texts.map((text) => cleanText(text) || " ");
    for (const input of inRequests(inputs, this.#batchSize)) {
      const reply = await this.#endpoint.post({ ...this.#fields, input }, { signal }).catch(withAdvice);
      vectors.push(...this.#vectorsOf(reply, input.length));
    }
    return checkVectors(vectors, texts.length);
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
function* inRequests(texts: string[], batchSize: number): Generator<string[]> {
  let request: string[] = [];
  let bytes = 0;
  for (const text of texts) {
    const size = Buffer.byteLength(text);
    if (request.length === batchSize || (request.length > 0 && bytes + size > MAX_REQUEST_TOKENS)) {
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
  const advice =
    "Split long documents first: OpenAI's models take 8,192 tokens each. If the batch is too large, lower batchSize.";
  throw new DocsluiceError(error.code, `${error.message} ${advice}`, { cause: error });
}
