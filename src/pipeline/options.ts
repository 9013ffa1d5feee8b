import { ENCODING_ERRORS_RULE, type EncodingErrors } from "../blob/blob.js";
import type { Warning } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";
import { LIMIT_RULES, type Limits } from "../core/limits.js";
import type { Metadata } from "../core/metadata.js";
import { hasMethod, isRecord, type Rules, rule } from "../core/options.js";
import { SOURCE_RULES, type SourceOptions } from "../loaders/sources.js";
import type { DocumentTransformer } from "../model/document.js";
import { PARSER_RULES, type ParserOptions } from "../parsers/routing/create-parser.js";
import { PARALLEL_RULES, type ParallelOptions } from "../workers/options.js";
import { WorkerPool } from "../workers/worker-pool.js";

/** The tally of a run so far, given after each file. */
export interface Progress {
  /** The file that has just been finished. */
  source: string;
  /** Files finished, the skipped and the failed among them. */
  files: number;
  skipped: number;
  failed: number;
  /** Documents parsed, before any transformer. */
  documents: number;
}

export interface RunOptions extends ParallelOptions {
  /** `".pdf"`, `"pdf"` or a MIME type. It overrides detection. */
  fileType?: string;
  /** The encoding of text files. It is detected unless given. */
  encoding?: string;
  /** What to do with bytes that are not valid in the encoding. Default: `"strict"`. */
  encodingErrors?: EncodingErrors;
  /** Added to every document. It never replaces a key that was extracted. */
  metadata?: Metadata;
  /** Adds `structure` to each document: its blocks, and where they are in the original. Default: false. */
  structure?: boolean;
  /** Whether an id follows from a document's position in its file (the default), or from its text. */
  ids?: "position" | "content";
  /** Splitters and other steps that the documents go through, in this order. */
  transformers?: DocumentTransformer[];
  /** On a bad file: stop (the default), warn and go on, or call a function and go on unless it throws. */
  onError?: "throw" | "skip" | ((error: DocsluiceError) => unknown);
  /** Is called with each warning. By default warnings go to `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
  /** Is called after each file, with the tally so far. */
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
  limits?: Partial<Limits>;
  /** The only folders, bucket prefixes and URL prefixes that may be read. Default: any. */
  allow?: string | string[];
  /** Parses in the warm child processes of a `WorkerPool`, which many calls can share. */
  pool?: WorkerPool;
}

export interface LoadOptions extends SourceOptions, ParserOptions, RunOptions {}

export const RUN_RULES: Rules<RunOptions> = {
  fileType: rule.string("what the files are, as an extension or MIME type (detected)", "TYPE"),
  encoding: rule.string("the encoding of text files (detected)", "NAME"),
  encodingErrors: ENCODING_ERRORS_RULE,
  metadata: rule.custom("an object", isRecord, {
    help: "added to every document; may be repeated",
    placeholder: "KEY=VALUE",
    read: readPairs,
  }),
  // Its flag is listed with those of parsing.
  structure: rule.boolean(),
  ids: rule.oneOf(["position", "content"], "what a document's id follows from, beside its file (position)"),
  transformers: rule.custom(
    "an array of objects with a transform method",
    (value) => Array.isArray(value) && value.every((item) => hasMethod(item, "transform")),
  ),
  onError: rule.custom(
    '"throw", "skip" or a function',
    (value) => value === "throw" || value === "skip" || typeof value === "function",
  ),
  onWarning: rule.function(),
  onProgress: rule.function(),
  signal: rule.signal(),
  limits: rule.group(LIMIT_RULES),
  allow: rule.strings("read only under this folder or URI; may be repeated", "ROOT"),
  ...PARALLEL_RULES,
  pool: rule.custom("a WorkerPool", (value) => value instanceof WorkerPool),
};

export const LOAD_RULES: Rules<LoadOptions> = { ...SOURCE_RULES, ...RUN_RULES, ...PARSER_RULES };

/** `KEY=VALUE` texts, or whole JSON objects. What is neither is passed on for the rule to refuse. */
function readPairs(texts: string[]): unknown {
  try {
    return Object.fromEntries(
      texts.flatMap((text) => {
        const [, key, value] = /^([^={][^=]*)=(.*)$/s.exec(text) ?? [];
        return key ? [[key, value]] : Object.entries(JSON.parse(text.startsWith("{") ? text : ""));
      }),
    );
  } catch {
    return texts;
  }
}
