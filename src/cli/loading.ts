import { sep } from "node:path";
import { invalidOption, type Rules, rule } from "../core/options.js";
import { FileSystemBlobLoader } from "../loaders/file-system.js";
import { SELECTION_RULES } from "../loaders/selection-options.js";
import { REMOTE_RULES } from "../loaders/sources.js";
import { PARSER_RULES } from "../parsers/routing/create-parser.js";
import { CHUNKING_RULES, type ChunkingOptions, chunkingTransformers } from "../pipeline/chunking.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { type LoadOptions, RUN_RULES } from "../pipeline/options.js";
import { withIsolation } from "../workers/options.js";
import type { Command } from "./command.js";
import { ownOutputs } from "./own-outputs.js";
import { Reporter } from "./reporter.js";

/** The flags of every command that loads documents. */
export interface LoadingFlags extends LoadOptions, ChunkingOptions {
  quiet?: boolean;
}

export const QUIET_RULES: Rules<{ quiet?: boolean }> = { quiet: rule.boolean("report nothing but errors") };

export const OUT_RULES: Rules<{ out?: string }> = {
  out: rule.custom("a path or an s3:// URI", (value) => value !== "", {
    help: "write to this file or s3:// URI instead of to standard output",
    placeholder: "DEST",
    read(texts) {
      const destination = texts.at(-1) ?? "";
      if (!destination.endsWith("/") && !destination.endsWith(sep))
        return destination === "-" ? undefined : destination;
      throw invalidOption(
        `--out names one file, and ${destination} is a folder. For a Markdown file for each source, use: docsluice convert SOURCE --out-dir ${destination}`,
      );
    },
  }),
};

const { structure: _, ...RUNNING_RULES } = RUN_RULES;

export const LOADING_SECTIONS: Command["sections"] = {
  "Which files": SELECTION_RULES,
  "Stores and the web": REMOTE_RULES,
  Parsing: PARSER_RULES,
  Splitting: CHUNKING_RULES,
  Running: { ...RUNNING_RULES, ...QUIET_RULES },
};

/** The command line parses in child processes unless it is told `--workers 0`. */
function toLoadOptions(flags: LoadOptions & ChunkingOptions): LoadOptions {
  const { splitter, chunkSize, chunkOverlap, chunkContext, tokens, ...options } = flags;
  const transformers = chunkingTransformers({ splitter, chunkSize, chunkOverlap, chunkContext, tokens }, options);
  return withIsolation({ ...options, transformers });
}

/** A loader for the command line's sources that reports to standard error and goes on past a bad file. */
export function openLoader(
  sources: string[],
  { quiet, ...flags }: LoadingFlags,
  signal: AbortSignal,
  { outputs, countsFiles = true }: { outputs: (string | undefined)[]; countsFiles?: boolean },
): { loader: GenericLoader; reporter: Reporter } {
  if (sources.length === 0) throw invalidOption("Give a file, a folder, a glob or a URI. See --help.");
  const reporter = new Reporter(quiet);
  const given = sources.map((source) => (source === "-" ? process.stdin : source));
  const loader = GenericLoader.from(given, { ...toLoadOptions(flags), ...reporter.hooks, signal });
  loader.plan.isOutput = ownOutputs(outputs);
  const { blobs } = loader.plan;
  if (countsFiles && reporter.showsProgress && !flags.allow && blobs instanceof FileSystemBlobLoader) {
    // The count runs beside the load, whose own listing reports any error.
    blobs.count({ signal }).then(
      (total) => {
        reporter.total = total;
      },
      () => {},
    );
  }
  return { loader, reporter };
}
