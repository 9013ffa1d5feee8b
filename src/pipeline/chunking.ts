import { deferred } from "../core/iterables.js";
import type { LengthFunction } from "../core/length.js";
import { invalidOption, type Rules, rule } from "../core/options.js";
import type { Document, DocumentTransformer } from "../model/document.js";
import {
  DEFAULT_CHUNK_SIZE,
  resolveSizes,
  type SplitterOptions,
  type StructureSplitterOptions,
} from "../splitters/options.js";
import { isMarkdown } from "../splitters/parents.js";
import { MarkdownSplitter, RecursiveSplitter, StructureSplitter } from "../splitters/splitters.js";
import { tokenLength } from "../splitters/tokens.js";

export interface ChunkingOptions {
  splitter?: keyof typeof SPLITTERS;
  chunkSize?: number;
  chunkOverlap?: number;
  chunkContext?: boolean;
  tokens?: boolean;
}

const SPLITTERS = { structure: StructureSplitter, recursive: RecursiveSplitter, markdown: MarkdownSplitter };

export const CHUNKING_RULES: Rules<ChunkingOptions> = {
  splitter: rule.oneOf(Object.keys(SPLITTERS), "how to split; structure suits any mix of files (exact slices)"),
  chunkSize: rule.integer(1, "split documents into chunks of at most N characters"),
  chunkOverlap: rule.integer(0, "repeat up to N characters of the chunk before (0)"),
  chunkContext: rule.boolean("start a structure chunk with its headings and table header (on)"),
  tokens: rule.boolean("count sizes in tokens (cl100k_base; needs gpt-tokenizer)"),
};

/** The transformers that the flags ask for. `format` and `parser` are the load's own, and say what is Markdown. */
export function chunkingTransformers(
  { splitter, chunkSize, chunkOverlap, chunkContext, tokens }: ChunkingOptions,
  parsing: { format?: string; parser?: unknown } = {},
): DocumentTransformer[] {
  if (chunkContext !== undefined && splitter !== "structure")
    throw invalidOption("--chunk-context and --no-chunk-context need --splitter structure.");
  if (chunkSize === undefined && splitter === undefined) {
    if (chunkOverlap === undefined && !tokens) return [];
    throw invalidOption(`${tokens ? "--tokens" : "--chunk-overlap"} needs --chunk-size.`);
  }
  if ((chunkOverlap ?? 0) >= (chunkSize ?? DEFAULT_CHUNK_SIZE))
    throw invalidOption("--chunk-overlap must be less than --chunk-size.");

  const options: StructureSplitterOptions = { chunkSize, chunkOverlap };
  if (chunkContext !== undefined) options.context = chunkContext;
  const make = (length?: LengthFunction): DocumentTransformer =>
    splitter ? new SPLITTERS[splitter]({ ...options, length }) : slicesByType({ ...options, length }, parsing);
  return [tokens ? inTokens(make) : make()];
}

/** `MarkdownSplitter` for what is Markdown, and `RecursiveSplitter` for the rest. */
function slicesByType(
  options: SplitterOptions,
  { format, parser }: { format?: string; parser?: unknown },
): DocumentTransformer {
  const hasMarkdown = ({ metadata }: Document): boolean =>
    parser === "markdown" ||
    metadata.mime_type === "text/markdown" ||
    (format !== "text" && parser !== "text" && isMarkdown(metadata));
  return {
    version: `${new RecursiveSplitter(options).version} ${new MarkdownSplitter(options).version}`,
    transform: (documents) =>
      deferred(async () => {
        const [{ splitDocuments, plainStrategy }, { markdownStrategy }] = await Promise.all([
          import("../splitters/split.js"),
          import("../splitters/markdown.js"),
        ]);
        const strategyFor = (document: Document) => (hasMarkdown(document) ? markdownStrategy : plainStrategy);
        return splitDocuments(documents, resolveSizes(options), strategyFor);
      }),
  };
}

/** The tokenizer is loaded when the first document comes. */
function inTokens(make: (length?: LengthFunction) => DocumentTransformer): DocumentTransformer {
  const { version, withOwnStructure } = make();
  return {
    version: `${version} tokens`,
    transform: (documents) => deferred(async () => make(await tokenLength()).transform(documents)),
    withOwnStructure:
      withOwnStructure && (() => inTokens((length) => make(length).withOwnStructure?.() as DocumentTransformer)),
  };
}
