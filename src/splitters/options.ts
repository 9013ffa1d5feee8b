import { describeLength, LENGTH_RULE, type LengthFunction } from "../core/length.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";

export interface SplitterOptions {
  /** The most that a chunk may measure. Default: 1000. */
  chunkSize?: number;
  /** The most that a chunk repeats of the one before it. Default: 0. */
  chunkOverlap?: number;
  /** Measures a text. Default: its `length`. */
  length?: LengthFunction;
}

export interface StructureSplitterOptions extends SplitterOptions {
  /** Whether a chunk starts with its headings, and a part of a table with its header rows. Default: true. */
  context?: boolean;
}

export interface Sizes {
  chunkSize: number;
  chunkOverlap: number;
  length: LengthFunction | undefined;
}

export const DEFAULT_CHUNK_SIZE = 1000;

const SPLITTER_RULES: Rules<SplitterOptions> = {
  chunkSize: rule.integer(1),
  chunkOverlap: rule.integer(0),
  length: LENGTH_RULE,
};

export const STRUCTURE_SPLITTER_RULES: Rules<StructureSplitterOptions> = { ...SPLITTER_RULES, context: rule.boolean() };

export function resolveSizes(options: SplitterOptions, rules = SPLITTER_RULES): Sizes {
  checkOptions(options, rules);
  const { chunkSize = DEFAULT_CHUNK_SIZE, chunkOverlap = 0, length } = options;
  if (chunkOverlap >= chunkSize) {
    throw invalidOption(`Option "chunkOverlap" (${chunkOverlap}) must be less than "chunkSize" (${chunkSize}).`);
  }
  return { chunkSize, chunkOverlap, length };
}

export function describeSizes({ chunkSize, chunkOverlap, length }: Sizes): string {
  return `${chunkSize}/${chunkOverlap}/${length ? describeLength(length) : "characters"}`;
}
