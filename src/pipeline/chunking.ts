import { deferred } from "../core/iterables.js";
import { invalidOption, type Rules, rule } from "../core/options.js";
import type { Document, DocumentTransformer } from "../model/document.js";
import { resolveSizes } from "../splitters/options.js";
import { MarkdownSplitter, RecursiveSplitter } from "../splitters/splitters.js";
import { tokenLength } from "../splitters/tokens.js";

export interface ChunkingOptions {
  chunkSize?: number;
  chunkOverlap?: number;
  tokens?: boolean;
}

export const CHUNKING_RULES: Rules<ChunkingOptions> = {
  chunkSize: rule.integer(1, "split documents into chunks of at most N characters"),
  chunkOverlap: rule.integer(0, "repeat up to N characters of the chunk before (0)"),
  tokens: rule.boolean("count both in tokens (cl100k_base; needs gpt-tokenizer)"),
};

/** Types whose text comes out as it is or as records. Every other type is written as Markdown. */
const PLAIN_TYPE = /^text\/(?!html$|rtf$)|^application\/(?:jsonl?|(?!x-ipynb).*\+json|octet-stream)$/;

/** The transformers that the flags ask for. `format` and `parser` are the load's own, and say what is Markdown. */
export function chunkingTransformers(
  { chunkSize, chunkOverlap, tokens }: ChunkingOptions,
  { format, parser }: { format?: string; parser?: unknown } = {},
): DocumentTransformer[] {
  if (chunkSize === undefined) {
    if (chunkOverlap === undefined && !tokens) return [];
    throw invalidOption(`${tokens ? "--tokens" : "--chunk-overlap"} needs --chunk-size.`);
  }
  if ((chunkOverlap ?? 0) >= chunkSize) throw invalidOption("--chunk-overlap must be less than --chunk-size.");

  const isMarkdown = ({ metadata }: Document): boolean => {
    if (parser === "markdown" || metadata.mime_type === "text/markdown") return true;
    if (format === "text" || parser === "text" || "row_index" in metadata || "item_index" in metadata) return false;
    return !PLAIN_TYPE.test(String(metadata.mime_type));
  };
  const sizes = { chunkSize, chunkOverlap };
  const splitters = [new RecursiveSplitter(sizes), new MarkdownSplitter(sizes)];
  const transform: DocumentTransformer["transform"] = (documents) =>
    deferred(async () => {
      const [{ splitDocuments, plainStrategy }, { markdownStrategy }, length] = await Promise.all([
        import("../splitters/split.js"),
        import("../splitters/markdown.js"),
        tokens ? tokenLength() : undefined,
      ]);
      const strategyFor = (document: Document) => (isMarkdown(document) ? markdownStrategy : plainStrategy);
      return splitDocuments(documents, resolveSizes({ ...sizes, length }), strategyFor);
    });
  return [
    { transform, version: [...splitters.map(({ version }) => version), ...(tokens ? ["tokens"] : [])].join(" ") },
  ];
}
