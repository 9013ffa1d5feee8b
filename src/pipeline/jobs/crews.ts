import type { Blob } from "../../blob/blob.js";
import type { Document } from "../../core/document.js";
import { invalidOption, isRecord, pickOptions, type Rules } from "../../core/options.js";
import { createParser, PARSER_RULES, type ParserOptions } from "../../parsers/create-parser.js";
import { chunkingTransformers } from "../chunking.js";
import { GenericLoader } from "../generic-loader.js";
import { withOverrides } from "../listing.js";
import { readFiles, transform } from "../load.js";
import { RUN_RULES, type RunOptions } from "../options.js";
import { parserFor } from "../parser-module.js";
import type { Executor, Plan } from "../plan.js";
import { inWorkers } from "../pool/executor.js";
import { withIsolation } from "../pool/options.js";
import { Run } from "../run.js";
import type { LoadJob, LoadJobOptions } from "./load-message.js";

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
interface Crew {
  plan: Plan;
  executor: Executor;
  lifetime: Run;
  jobs: number;
}

/** Parses the files of jobs in child processes, which stay up for as long as jobs come with the same options. */
export class Crews {
  readonly #crews = new Map<string, Crew>();

  private constructor(readonly parsing: WorkerParsing) {}

  /** Throws for settings under which no file could be parsed. */
  static async open(options: WorkerParsing): Promise<Crews> {
    if (options.workers === 0) throw invalidOption('A worker parses in child processes, so "workers" cannot be 0.');
    const parsing = withIsolation(pickOptions<WorkerParsing>(options, WORKER_PARSING_RULES));
    await parserFor(planFor(parsing, {}));
    return new Crews(parsing);
  }

  /** A file's documents, exactly as a load on one machine would give them. */
  async *parse(given: Blob, { options = {}, named = true }: Partial<LoadJob>, run: Run): AsyncGenerator<Document> {
    const { signal } = run.context;
    signal.throwIfAborted();
    const crew = this.#crewFor(options);
    const blob = withOverrides(given, crew.plan.options);
    const file = { blob, key: blob.source, named, ...crew.executor.start(blob) };
    const cancel = (): void => void file.close();
    signal.addEventListener("abort", cancel);
    crew.jobs++;
    try {
      yield* transform(readFiles([file], run), crew.plan.options.transformers, signal);
    } finally {
      crew.jobs--;
      signal.removeEventListener("abort", cancel);
      await file.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#crews].map(([key, crew]) => this.#dismiss(key, crew)));
  }

  #crewFor(options: LoadJobOptions): Crew {
    const wanted = JSON.stringify(options);
    for (const [key, crew] of this.#crews) {
      if (crew.executor.isStopped || (key !== wanted && crew.jobs === 0)) void this.#dismiss(key, crew);
    }
    const crew = this.#crews.get(wanted) ?? startCrew(planFor(this.parsing, options));
    this.#crews.set(wanted, crew);
    return crew;
  }

  #dismiss(key: string, crew: Crew): Promise<void> {
    this.#crews.delete(key);
    crew.lifetime.close();
    return crew.executor.close();
  }
}

function planFor(parsing: WorkerParsing, options: LoadJobOptions): Plan {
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

function startCrew(plan: Plan): Crew {
  const lifetime = new Run({ limits: plan.options.limits });
  return { plan, executor: inWorkers(plan, lifetime.context), lifetime, jobs: 0 };
}
