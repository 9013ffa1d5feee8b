import type { Context } from "../core/context.js";
import { checkOptions, invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { SOURCE_RULES, type SourceOptions, toBlobLoader } from "../loaders/sources.js";
import { createParser, PARSER_RULES, type ParserOptions } from "../parsers/routing/create-parser.js";
import { chunkingTransformers } from "../pipeline/chunking.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { isReport, type ListedFile, listFiles } from "../pipeline/listing.js";
import type { Plan } from "../pipeline/plan.js";
import { SYNC_RULES } from "../sync/options.js";
import { PARALLEL_RULES, type ParallelOptions } from "../workers/options.js";
import { checkDestination } from "./destination.js";
import { LOAD_MESSAGE_RULES, type LoadJob, type LoadMessageOptions } from "./load-message.js";

export interface LoadJobsOptions extends SourceOptions, LoadMessageOptions, Pick<ParallelOptions, "shard"> {
  /** The folder or `s3://` prefix that the documents go to. */
  out: string;
  /** The path of a state file. With it, only what has changed is sent, and the output of what is gone is removed. */
  state?: string;
  /** If more than this share of the known files, and at least ten, have vanished, nothing is removed. Default: 0.5. */
  maxDeleteShare?: number;
}

export const LOAD_JOBS_RULES: Rules<LoadJobsOptions> = {
  out: rule.string("the folder or s3:// prefix that workers write JSON Lines to; required", "DEST"),
  state: rule.string("send only what has changed since the last run, and remove the output of what is gone", "FILE"),
  maxDeleteShare: SYNC_RULES.maxDeleteShare,
  ...SOURCE_RULES,
  ...LOAD_MESSAGE_RULES,
  shard: PARALLEL_RULES.shard,
};

/** The files to list, and how each becomes a job. */
export interface LoadListing {
  plan: Plan;
  out: string;
  jobFor(file: ListedFile): LoadJob;
}

/** What no worker could do is refused here, once. */
export function loadListing(sources: string[], given: LoadJobsOptions): LoadListing {
  checkOptions(given, LOAD_JOBS_RULES);
  if (!given.out) throw invalidOption('Give "out" (--out): the folder or s3:// prefix for the documents.');
  if (!sources.every((source) => typeof source === "string"))
    throw invalidOption("A queued source is a path or a URI.");
  if (given.maxDeleteShare !== undefined && !given.state)
    throw invalidOption('"maxDeleteShare" (--max-delete-share) needs "state" (--state).');
  const out = checkDestination(given.out);
  const options = pickOptions<LoadMessageOptions>(given, LOAD_MESSAGE_RULES);
  chunkingTransformers(options, options);
  // Asking for a worker refuses a parser object, which could not go into a message either.
  const { plan } = new GenericLoader(
    toBlobLoader(sources, given),
    createParser(pickOptions<ParserOptions>(options, PARSER_RULES)),
    { shard: given.shard, fileType: given.fileType, workers: 1 },
  );

  return {
    // Workers may write into the folder that is still being listed.
    plan: { ...plan, allowEmpty: given.allowEmpty, isOutput: ({ blob }) => isOutputIn(out, blob.source) },
    out,
    jobFor: ({ blob, named }) => ({ source: blob.source, path: blob.path, named, out, options }),
  };
}

/** A job for each file, lazily. */
export async function* loadJobs({ plan, jobFor }: LoadListing, context: Context): AsyncGenerator<LoadJob> {
  for await (const file of listFiles(plan, context)) {
    if (isReport(file)) file(context);
    else yield jobFor(file);
  }
}

function isOutputIn(out: string, source: string): boolean {
  return source.startsWith(out) && /^[/\\]?[\da-f]{32}\.jsonl$/.test(source.slice(out.length));
}
