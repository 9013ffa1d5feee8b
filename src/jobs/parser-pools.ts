import type { Blob } from "../blob/blob.js";
import { invalidOption, isRecord, pickOptions, type Rules } from "../core/options.js";
import type { Document } from "../model/document.js";
import { createParser, PARSER_RULES, type ParserOptions } from "../parsers/routing/create-parser.js";
import { chunkingTransformers } from "../pipeline/chunking.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { inWorkers } from "../pipeline/in-workers.js";
import { withOverrides } from "../pipeline/listing.js";
import { readFiles, transform } from "../pipeline/load.js";
import { RUN_RULES, type RunOptions } from "../pipeline/options.js";
import { type Executor, type Plan, parserFor } from "../pipeline/plan.js";
import { Run } from "../pipeline/run.js";
import { withIsolation } from "../workers/options.js";
import type { LoadJob, LoadMessageOptions } from "./load-message.js";

type Isolation = Pick<RunOptions, "workers" | "timeoutMs" | "maxMemoryMb" | "parserModule" | "limits">;

/** The operator's settings for parsing. Where a job may set the same option, the job's value wins. */
export interface WorkerParsing extends ParserOptions, Isolation {}

export const WORKER_PARSING_RULES: Rules<WorkerParsing> = {
  ...PARSER_RULES,
  workers: RUN_RULES.workers,
  timeoutMs: RUN_RULES.timeoutMs,
  maxMemoryMb: RUN_RULES.maxMemoryMb,
  parserModule: RUN_RULES.parserModule,
  limits: RUN_RULES.limits,
};

/** The child processes for one set of options. */
interface ParserPool {
  plan: Plan;
  executor: Executor;
  lifetime: Run;
  jobs: number;
}

/** Parses the files of jobs in child processes, which stay up for as long as jobs come with the same options. */
export class ParserPools {
  readonly #pools = new Map<string, ParserPool>();

  private constructor(readonly parsing: WorkerParsing) {}

  /** Throws for settings under which no file could be parsed. */
  static async open(options: WorkerParsing): Promise<ParserPools> {
    if (options.workers === 0) throw invalidOption('A worker parses in child processes, so "workers" cannot be 0.');
    const parsing = withIsolation(pickOptions<WorkerParsing>(options, WORKER_PARSING_RULES));
    await parserFor(planFor(parsing, {}));
    return new ParserPools(parsing);
  }

  /** A file's documents, exactly as a load on one machine would give them. */
  async *parse(given: Blob, { options = {}, named = true }: Partial<LoadJob>, run: Run): AsyncGenerator<Document> {
    const { signal } = run.context;
    signal.throwIfAborted();
    const pool = this.#poolFor(options);
    const blob = withOverrides(given, pool.plan.options);
    const file = { blob, key: blob.source, named, ...pool.executor.start(blob) };
    const cancel = (): void => void file.close();
    signal.addEventListener("abort", cancel);
    pool.jobs++;
    try {
      yield* transform(readFiles([file], run), { ...pool.plan.options, signal });
    } finally {
      pool.jobs--;
      signal.removeEventListener("abort", cancel);
      await file.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#pools].map(([key, pool]) => this.#dismiss(key, pool)));
  }

  #poolFor(options: LoadMessageOptions): ParserPool {
    const wanted = JSON.stringify(options);
    for (const [key, pool] of this.#pools) {
      if (pool.executor.isStopped || (key !== wanted && pool.jobs === 0)) void this.#dismiss(key, pool);
    }
    const pool = this.#pools.get(wanted) ?? startPool(planFor(this.parsing, options));
    this.#pools.set(wanted, pool);
    return pool;
  }

  #dismiss(key: string, pool: ParserPool): Promise<void> {
    this.#pools.delete(key);
    pool.lifetime.close();
    return pool.executor.close();
  }
}

function planFor(parsing: WorkerParsing, options: LoadMessageOptions): Plan {
  const merged: Record<string, unknown> = { ...parsing };
  for (const [name, value] of Object.entries(options)) {
    const own = merged[name];
    merged[name] = isRecord(own) && isRecord(value) ? { ...own, ...value } : value;
  }
  const parserOptions = pickOptions<ParserOptions>(merged, PARSER_RULES);
  return new GenericLoader({ async *yieldBlobs() {} }, createParser(parserOptions), {
    ...pickOptions<RunOptions>(merged, RUN_RULES),
    transformers: chunkingTransformers(options, parserOptions),
  }).plan;
}

function startPool(plan: Plan): ParserPool {
  const lifetime = new Run({ limits: plan.options.limits });
  return { plan, executor: inWorkers(plan, lifetime.context), lifetime, jobs: 0 };
}
