import type { Tokenizer } from "./library.js";

/** A model's tokenizer, with the number of tokens that the model reads. */
export class TokenReader {
  /** How many special tokens close every text, such as BERT's `[SEP]`. */
  readonly #closing: number;

  constructor(
    readonly tokenizer: Tokenizer,
    readonly maxTokens: number,
  ) {
    const bare = tokenizer.encode("a", { add_special_tokens: false });
    const framed = tokenizer.encode("a");
    this.#closing = framed.length - 1 - framed.lastIndexOf(bare.at(-1) as number);
  }

  /** A text that is cut keeps its closing tokens, as in training. The library's own truncation drops them. */
  read(text: string): { ids: number[]; fullLength: number } {
    const ids = this.tokenizer.encode(text);
    const fullLength = ids.length;
    if (fullLength > this.maxTokens) ids.splice(this.maxTokens - this.#closing, fullLength - this.maxTokens);
    return { ids, fullLength };
  }
}
