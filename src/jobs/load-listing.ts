import { type Context, resolveContext } from "../core/context.js";
import { checkOptions, invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { SOURCE_RULES, type SourceOptions, toBlobLoader } from "../loaders/sources.js";
import { createParser, PARSER_RULES, type ParserOptions } from "../parsers/routing/create-parser.js";
import { chunkingTransformers } from "../pipeline/chunking.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { isReport, listFiles } from "../pipeline/listing.js";
import { PARALLEL_RULES, type ParallelOptions } from "../workers/options.js";
import { checkDestination } from "./destination.js";
import { LOAD_JOB_RULES, type LoadJob, type LoadJobOptions } from "./load-message.js";

export interface LoadJobsOptions extends SourceOptions, LoadJobOptions, Pick<ParallelOptions, "shard"> {
  /** The folder or `s3://` prefix that the documents go to. */
  out: string;
}

export const LOAD_JOBS_RULES: Rules<LoadJobsOptions> = {
  out: rule.string("the folder or s3:// prefix that workers write JSON Lines to; required", "DEST"),
  ...SOURCE_RULES,
  ...LOAD_JOB_RULES,
  shard: PARALLEL_RULES.shard,
};

/** A job for each file of the sources, lazily. What no worker could do is refused here, once. */
export function loadJobs(sources: string[], given: LoadJobsOptions, context: Partial<Context>): AsyncIterable<LoadJob> {
  checkOptions(given, LOAD_JOBS_RULES);
  if (!given.out) throw invalidOption('Give "out" (--out): the folder or s3:// prefix for the documents.');
  if (!sources.every((source) => typeof source === "string"))
    throw invalidOption("A queued source is a path or a URI.");
  const out = checkDestination(given.out);
  const options = pickOptions<LoadJobOptions>(given, LOAD_JOB_RULES);
  chunkingTransformers(options, options);
  // Asking for a worker refuses a parser object, which could not go into a message either.
  const { plan } = new GenericLoader(
    toBlobLoader(sources, given),
    createParser(pickOptions<ParserOptions>(options, PARSER_RULES)),
    { shard: given.shard, fileType: given.fileType, workers: 1 },
  );

  return (async function* () {
    const resolved = resolveContext(context);
    // Workers may write into the folder that is still being listed.
    const listed = listFiles(plan, resolved, ({ blob }) => !isOutputIn(out, blob.source));
    for await (const file of listed) {
      if (isReport(file)) file(resolved);
      else yield { source: file.blob.source, path: file.blob.path, named: file.named, out, options };
    }
  })();
}

function isOutputIn(out: string, source: string): boolean {
  return source.startsWith(out) && /^[/\\]?[\da-f]{32}\.jsonl$/.test(source.slice(out.length));
}
