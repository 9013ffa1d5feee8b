import { checkOptions, type Rules, rule } from "../../core/options.js";
import { checkVectors, type Embedder } from "../embedder.js";
import { LazyModel, MODEL_RULES, type ModelOptions, type TransformersLibrary } from "./library.js";

export interface TransformersEmbedderOptions extends ModelOptions {
  /** How the tokens' vectors become one. The model's card says which it was trained for. Default: `"mean"`. */
  pooling?: "mean" | "cls";
}

const TEXT_RULES: Rules<TransformersEmbedderOptions> = { ...MODEL_RULES, pooling: rule.oneOf(["mean", "cls"]) };

/** Attention takes memory by the square of the length for each text in a pass. */
const TEXTS_PER_PASS = 16;

/** Embeds text in this process with transformers.js. The default model is `Xenova/all-MiniLM-L6-v2`. */
export class TransformersEmbedder implements Embedder {
  readonly #model: LazyModel<Awaited<ReturnType<TransformersLibrary["pipeline"]>>>;
  readonly #pooling: string;

  constructor(options: TransformersEmbedderOptions = {}) {
    checkOptions(options, TEXT_RULES);
    const { model = "Xenova/all-MiniLM-L6-v2", dtype, pooling = "mean" } = options;
    this.#pooling = pooling;
    this.#model = new LazyModel({ model, dtype }, (library, name, settings) =>
      library.pipeline("feature-extraction", name, settings),
    );
  }

  get modelId(): string {
    return `transformers ${this.#pooling} ${this.#model.id}`;
  }

  /** The model reads each text up to its own limit of tokens. */
  async embedDocuments(texts: string[], { signal }: { signal?: AbortSignal } = {}): Promise<number[][]> {
    const vectors: number[][] = [];
    for (let start = 0; start < texts.length; start += TEXTS_PER_PASS) {
      const extract = await this.#model.get();
      signal?.throwIfAborted();
      const pass = texts.slice(start, start + TEXTS_PER_PASS);
      const output = await extract(pass, { pooling: this.#pooling, normalize: true });
      vectors.push(...checkVectors(output.tolist(), pass.length));
    }
    return vectors;
  }

  async embedQuery(text: string): Promise<number[]> {
    return (await this.embedDocuments([text]))[0] as number[];
  }
}
