import type { Inline, OutputFormat } from "../model/blocks.js";
import { withoutEmphasis } from "../model/inline.js";
import { markdownText } from "./markdown-inline.js";

export interface WriterOptions {
  format: OutputFormat;
  /** Whether Markdown marks bold and italics. */
  emphasis?: boolean;
  /** Whether the blocks are given back with their ranges. */
  structure?: boolean;
}

/** An inline as Markdown, with bold and italics only if they are asked for. */
export const styledText = (inline: Inline, { emphasis }: WriterOptions, place?: "cell"): string =>
  markdownText(emphasis ? inline : withoutEmphasis(inline), place);
