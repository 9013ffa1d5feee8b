import type { LengthFunction } from "../core/length.js";
import { needs } from "../core/optional.js";
import { checkOptions, rule } from "../core/options.js";

const NEEDS_TOKENIZER = needs("gpt-tokenizer", "Counting tokens");
const ENCODINGS = {
  cl100k_base: () => import("gpt-tokenizer/encoding/cl100k_base").catch(NEEDS_TOKENIZER),
  o200k_base: () => import("gpt-tokenizer/encoding/o200k_base").catch(NEEDS_TOKENIZER),
};

/** A splitter's `length` in tokens. The default encoding is that of OpenAI's embedding models. */
export async function tokenLength(encoding: "cl100k_base" | "o200k_base" = "cl100k_base"): Promise<LengthFunction> {
  checkOptions({ encoding }, { encoding: rule.oneOf(Object.keys(ENCODINGS)) });
  const { countTokens } = await ENCODINGS[encoding]();
  // In a document, <|endoftext|> is text like any other. By default the tokenizer throws on it.
  const asText = { disallowedSpecial: new Set<string>() };
  const { byWord } = await import("./word-counts.js");
  return Object.assign(
    byWord((text) => countTokens(text, asText)),
    { version: encoding },
  );
}
