import type { Blob } from "../blob/blob.js";
import type { Context, Warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { type Rules, rule } from "../core/options.js";
import { plural } from "../core/text.js";

/** Turns texts into vectors. A LangChain.js embeddings object is one, and ours fit its vector stores. */
export interface Embedder {
  embedDocuments(texts: string[], options?: EmbedCall): Promise<number[][]>;
  embedQuery(text: string): Promise<number[]>;
  /** Names the model and each setting that changes its vectors. The cache is keyed by it. */
  readonly modelId?: string;
  /** @internal The `modelId`, with what only the loaded model can tell. */
  settledModelId?(): Promise<string>;
}

/** What `embed` tells an embedder beside the texts. */
export interface EmbedCall {
  signal?: AbortSignal;
  /** @internal The file that each text is from, for warnings. */
  sources?: (string | undefined)[];
  /** @internal */
  onWarning?: (warning: Warning) => void;
}

/** Models such as E5, BGE and Nomic were trained with words that tell a question from a passage. */
export interface PrefixOptions {
  /** Put before each document, such as `"passage: "`. */
  documentPrefix?: string;
  /** Put before each query, such as `"query: "`. */
  queryPrefix?: string;
}

const PREFIX_RULE = rule.custom("a string", (value) => typeof value === "string");
export const PREFIX_RULES: Rules<PrefixOptions> = { documentPrefix: PREFIX_RULE, queryPrefix: PREFIX_RULE };

/** The end of a `modelId`. It is empty where no setting is given, so that caches from before a setting still match. */
export function describeSettings(settings: Record<string, unknown>): string {
  const given = Object.entries(settings).filter(([, value]) => value);
  return given.map(([name, value]) => ` ${name}=${JSON.stringify(value)}`).join("");
}

/** Turns an image, a video or a sound into one vector. */
export interface MediaEmbedder {
  embedBlob(blob: Blob, context?: Partial<Context>): Promise<number[]>;
}

/** Scales a vector to length 1, unless it is all zeros. */
export function toUnitLength(vector: ArrayLike<number> & Iterable<number>): number[] {
  let squared = 0;
  for (const value of vector) squared += value * value;
  const length = Math.sqrt(squared) || 1;
  return Array.from(vector, (value) => value / length);
}

/** The direction of the mean of some vectors. Each counts by its weight and not by its length. */
export function meanDirection(vectors: number[][], weights?: number[]): number[] {
  const sum = new Float64Array(vectors[0]?.length ?? 0);
  for (const [at, vector] of vectors.entries()) {
    for (const [axis, value] of toUnitLength(vector).entries()) {
      sum[axis] = (sum[axis] as number) + value * (weights?.[at] ?? 1);
    }
  }
  return toUnitLength(sum);
}

/** Checks what an embedder gave for `count` texts, and returns it as plain arrays. */
export function checkVectors(given: unknown, count: number, sourceOf?: (at: number) => string | undefined): number[][] {
  if (!Array.isArray(given) || given.length !== count) {
    const what = Array.isArray(given) ? plural(given.length, "vector") : "no array of vectors";
    throw new DocsluiceError("MALFORMED", `The embedder gave ${what} for ${plural(count, "text")}.`);
  }
  return Array.from(given, (each: unknown, at) => {
    const vector = ArrayBuffer.isView(each) ? Array.from(each as Float32Array) : each;
    const refuse = (what: string): DocsluiceError =>
      new DocsluiceError("MALFORMED", `The embedder gave ${what}.`, { source: sourceOf?.(at) });
    if (!Array.isArray(vector) || vector.length === 0) throw refuse("something other than a vector of numbers");
    const bad = vector.findIndex((value) => !Number.isFinite(value));
    if (bad !== -1) throw refuse(`a vector with something other than a finite number at index ${bad}`);
    if (vector.length !== given[0].length) throw refuse(dimensionFault(vector.length, given[0].length));
    return vector;
  });
}

export function dimensionFault(found: number, expected: number): string {
  return `a vector of ${plural(found, "dimension")} after one of ${expected.toLocaleString("en-US")}`;
}
