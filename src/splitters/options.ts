import { sha256 } from "../core/hash.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";

export type LengthFunction = ((text: string) => number) & {
  /** Names what it counts, for `sync`. Without one, its source and a sample's length stand in. */
  readonly version?: string;
};

export interface SplitterOptions {
  /** The most that a chunk may measure. Default: 1000. */
  chunkSize?: number;
  /** The most that a chunk repeats of the one before it. Default: 0. */
  chunkOverlap?: number;
  /** Measures a text. Default: its `length`. */
  length?: LengthFunction;
}

export interface Sizes {
  chunkSize: number;
  chunkOverlap: number;
  length: LengthFunction | undefined;
}

const DEFAULT_CHUNK_SIZE = 1000;

const SPLITTER_RULES: Rules<SplitterOptions> = {
  chunkSize: rule.integer(1),
  chunkOverlap: rule.integer(0),
  length: rule.custom("a function, such as `await tokenLength()`", (value) => typeof value === "function"),
};

export function resolveSizes(options: SplitterOptions): Sizes {
  checkOptions(options, SPLITTER_RULES);
  const { chunkSize = DEFAULT_CHUNK_SIZE, chunkOverlap = 0, length } = options;
  if (chunkOverlap >= chunkSize) {
    throw invalidOption(`Option "chunkOverlap" (${chunkOverlap}) must be less than "chunkSize" (${chunkSize}).`);
  }
  return { chunkSize, chunkOverlap, length };
}

/** Two closures can share their source. What they make of this text tells them apart. */
const SAMPLE = "Übergrößenträger weigh 1,234,567 kg.\n\n\t東京の天気は晴れ。Привет, नमस्ते! 🙂 x=>y[0];";

export function describeSizes({ chunkSize, chunkOverlap, length }: Sizes): string {
  const fingerprint = (measure: LengthFunction): string => sha256(`${measure}\0${measure(SAMPLE)}`).slice(0, 16);
  return `${chunkSize}/${chunkOverlap}/${length ? (length.version ?? fingerprint(length)) : "characters"}`;
}
