import { emitWarning, type Warning, warning } from "../../core/context.js";
import { checkOptions, type Rules, rule } from "../../core/options.js";
import { describeSettings, type EmbedCall, type Embedder, PREFIX_RULES, type PrefixOptions } from "../embedder.js";
import { LazyModel, MODEL_RULES, type ModelOptions } from "./library.js";
import { runPass, type TextModel } from "./pass.js";
import { TokenReader } from "./tokens.js";

export interface TransformersEmbedderOptions extends ModelOptions, PrefixOptions {
  /**
   * How the tokens' vectors become one. The model's card says which it was trained for.
   * Default: the model's own `sentence_embedding` output if it has one, or else `"mean"`.
   */
  pooling?: "mean" | "cls" | "last";
  /** The most tokens of a text that are read. Default: as many as the model takes. */
  maxTokens?: number;
  /** The most texts in one pass of the model. Default: 16. */
  batchSize?: number;
  /** Is called for texts that were cut. By default warnings go to `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
}

export const TEXT_RULES: Rules<TransformersEmbedderOptions> = {
  ...MODEL_RULES,
  ...PREFIX_RULES,
  pooling: rule.oneOf(["mean", "cls", "last"], "how a transformers model's token vectors become one"),
  // Below that, the special tokens would leave no room for the text.
  maxTokens: rule.integer(8),
  batchSize: rule.integer(1),
  onWarning: rule.function(),
};

const DEFAULT_MODEL = "Xenova/all-MiniLM-L6-v2";
/** Attention takes memory by the square of the length for each text in a pass. */
const TEXTS_PER_PASS = 16;

/** Embeds text in this process with transformers.js. The default model is `Xenova/all-MiniLM-L6-v2`. */
export class TransformersEmbedder implements Embedder {
  readonly #options: TransformersEmbedderOptions;
  /** Apart from the network, so that measuring texts loads no weights. */
  readonly #reader: LazyModel<TokenReader>;
  readonly #model: LazyModel<TextModel>;

  constructor(options: TransformersEmbedderOptions = {}) {
    checkOptions(options, TEXT_RULES);
    this.#options = { ...options };
    const { model = DEFAULT_MODEL, maxTokens = Infinity } = options;
    this.#reader = new LazyModel({ ...options, model }, async (library, name, settings) => {
      const positions = (await library.AutoConfig.from_pretrained(name, settings)).max_position_embeddings;
      const tokenizer = await library.AutoTokenizer.from_pretrained(name, settings);
      return new TokenReader(tokenizer, Math.min(maxTokens, tokenizer.model_max_length, positions ?? Infinity));
    });
    this.#model = new LazyModel({ ...options, model }, async ({ AutoModel, Tensor }, name, settings) => {
      const network = await AutoModel.from_pretrained(name, settings);
      const outputs = Object.values(network.sessions).flatMap(({ outputNames }) => outputNames);
      return { network, Tensor, poolsItself: outputs.includes("sentence_embedding") };
    });
  }

  get modelId(): string {
    const { pooling = "mean", documentPrefix, maxTokens } = this.#options;
    return `transformers ${pooling} ${this.#model.id}${describeSettings({ documentPrefix, maxTokens })}`;
  }

  /** @internal A model's own vectors must not be mixed with the means that a cache holds of it. */
  async settledModelId(): Promise<string> {
    const mayPoolItself = !this.#options.pooling && this.#model.name !== DEFAULT_MODEL;
    return this.modelId + describeSettings({ poolsItself: mayPoolItself && (await this.#model.get()).poolsItself });
  }

  /**
   * A `length` for the splitters. It counts what the model reads of a document, with the prefix and the special
   * tokens, so a `chunkSize` of up to its `maxTokens` is never cut.
   */
  async length(): Promise<((text: string) => number) & { version: string; maxTokens: number }> {
    const { tokenizer, maxTokens } = await this.#reader.get();
    const { documentPrefix = "" } = this.#options;
    const version = `tokens of ${this.#reader.name}${describeSettings({ documentPrefix })}`;
    return Object.assign((text: string) => tokenizer.encode(documentPrefix + text).length, { version, maxTokens });
  }

  /** A text of more tokens than the model reads is cut, with a warning. */
  async embedDocuments(texts: string[], call: EmbedCall = {}): Promise<number[][]> {
    const { documentPrefix = "" } = this.#options;
    const prefixed = texts.map((text) => documentPrefix + text);
    return await this.#embed(prefixed, call);
  }

  async embedQuery(text: string): Promise<number[]> {
    return (await this.#embed([(this.#options.queryPrefix ?? "") + text], {}))[0] as number[];
  }

  async #embed(texts: string[], call: EmbedCall): Promise<number[][]> {
    if (texts.length === 0) return [];
    const { pooling, batchSize = TEXTS_PER_PASS } = this.#options;
    const reader = await this.#reader.get();
    const model = await this.#model.get();
    const read = texts.map((text, at) => ({ at, ...reader.read(text) }));
    const cut = read.filter(({ ids, fullLength }) => ids.length < fullLength);
    this.#warnOfCuts(cut, reader.maxTokens, call);
    // Texts of like length go together, since a pass pads each to its longest.
    read.sort((a, b) => a.ids.length - b.ids.length);
    const vectors = new Array<number[]>(texts.length);
    for (let start = 0; start < read.length; start += batchSize) {
      call.signal?.throwIfAborted();
      const pass = read.slice(start, start + batchSize);
      const tokens = pass.map(({ ids }) => ids);
      const made = await runPass(tokens, reader.tokenizer, model, pooling);
      for (const [row, { at }] of pass.entries()) vectors[at] = made[row] as number[];
    }
    return vectors;
  }

  /** One warning for each file. */
  #warnOfCuts(cut: { at: number; fullLength: number }[], maxTokens: number, { sources, onWarning }: EmbedCall): void {
    const warn = onWarning ?? this.#options.onWarning ?? emitWarning;
    const bySource = new Map<string, number[]>();
    for (const { at, fullLength } of cut) {
      const source = sources?.[at] ?? this.#model.name;
      bySource.set(source, [...(bySource.get(source) ?? []), fullLength]);
    }
    for (const [source, [first, ...others]] of bySource) {
      const more = others.length > 0 ? ` (and ${others.length} more like it)` : "";
      const detail = `a text has ${first} tokens, and the model reads only the first ${maxTokens}. Split it into smaller chunks.`;
      warn(warning("TRUNCATED", source, detail + more));
    }
  }
}
