// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop

import { resolve } from "node:path";
import { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { localOnly } from "../../blob/local-only.js";
import { writeWhole } from "../../blob/write-whole.js";
import { checkOptions, invalidOption, type Rules, rule } from "../../core/options.js";
import { type Embedder, toUnitLength } from "../embedder.js";
import { fitModel, type LsaModel } from "./fit.js";
import { decodeModel, encodeModel } from "./model-file.js";
import { sampleTexts, type Texts } from "./sample.js";
import { countTerms, sublinear } from "./terms.js";

export interface LsaOptions {
  /** The length of each vector, up to 1,024. Default: 64. */
  dimensions?: number;
  /** The most texts to learn from, drawn evenly from all that are given. Default: 10,000. */
  sampleSize?: number;
  /** The same texts and seed give the same model. Default: 0. */
  seed?: number;
  signal?: AbortSignal;
}

/** The time of a fit grows with the cube of the dimensions. */
const MAX_DIMENSIONS = 1024;

const LSA_RULES: Rules<LsaOptions> = {
  dimensions: rule.custom(
    `a whole number from 1 to ${MAX_DIMENSIONS}`,
    (value) => rule.integer(1).accepts(value) && (value as number) <= MAX_DIMENSIONS,
  ),
  sampleSize: rule.integer(1),
  seed: rule.integer(0),
  signal: rule.signal(),
};

/** Latent semantic analysis: TF-IDF, cut down by a truncated SVD. It is lexical, and knows only its sample's words. */
export class LsaEmbedder implements Embedder {
  readonly dimensions: number;
  readonly #model: LsaModel;
  readonly #rows: Map<string, number>;
  #modelId: string | undefined;

  private constructor(model: LsaModel) {
    if (!model?.terms) throw invalidOption("An LsaEmbedder comes from LsaEmbedder.fit or LsaEmbedder.load.");
    this.dimensions = model.dimensions;
    this.#model = model;
    this.#rows = new Map(model.terms.map((term, row) => [term, row]));
  }

  /** Learns from documents or strings, which it reads once. */
  static async fit(documents: Texts, options: LsaOptions = {}): Promise<LsaEmbedder> {
    checkOptions(options, LSA_RULES);
    if (typeof documents !== "object")
      throw invalidOption("LsaEmbedder.fit takes an iterable of documents or strings.");
    const { dimensions = 64, sampleSize = 10_000, seed = 0, signal } = options;
    const texts = await sampleTexts(documents, { sampleSize, seed, signal });
    if (texts.length === 0) throw invalidOption("LsaEmbedder.fit needs at least one document.");
    return new LsaEmbedder(await fitModel(texts, { dimensions, seed, signal }));
  }

  /** Opens a model that `save` wrote, in this release or an earlier one. */
  static async load(file: string | URL | Blob): Promise<LsaEmbedder> {
    const blob = file instanceof Blob ? file : Blob.fromPath(file);
    return new LsaEmbedder(decodeModel(asBuffer(await blob.bytes()), blob.source));
  }

  async save(path: string | URL): Promise<void> {
    await writeWhole(resolve(localOnly(path, "An LSA model")), encodeModel(this.#model).parts, { makesFolders: true });
  }

  get modelId(): string {
    this.#modelId ??= `lsa ${encodeModel(this.#model).sha256}`;
    return this.#modelId;
  }

  async embedDocuments(texts: string[]): Promise<number[][]> {
    return texts.map((text) => this.#embed(text));
  }

  async embedQuery(text: string): Promise<number[]> {
    return this.#embed(text);
  }

  /** A vector of length 1, or of zeros if the text has no word that the model knows. */
  #embed(text: string): number[] {
    const { dimensions, weights } = this.#model;
    const sum = new Float64Array(dimensions);
    for (const [term, count] of countTerms(text)) {
      const row = this.#rows.get(term);
      if (row === undefined) continue;
      const weight = sublinear(count);
      for (let axis = 0; axis < dimensions; axis++) sum[axis]! += weight * weights[row * dimensions + axis]!;
    }
    return toUnitLength(sum);
  }
}
