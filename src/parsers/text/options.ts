import { type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface TextOptions {
  /** Streams a text file as documents of at most this many characters, cut at line ends. Default: one document. */
  maxDocumentSize?: number;
}

const TEXT_RULES: Rules<TextOptions> = {
  maxDocumentSize: rule.integer(2, "stream a text file as documents of at most this many characters"),
};

export const TEXT: Format<{ text?: TextOptions }> = {
  name: "text",
  types: ["text/plain", "text/*"],
  version: 1,
  rules: { text: rule.group(TEXT_RULES) },
};
