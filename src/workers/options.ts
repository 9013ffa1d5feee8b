import { resolve } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { invalidOption, isPlainData, isRecord, type Rules, rule } from "../core/options.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { withDescribe } from "./describe.js";

export interface ParallelOptions {
  /** How many child processes parse; `"auto"` is one for each core. Default: 0, which parses in this process. */
  workers?: number | "auto";
  /** The longest that one file may take. Time that your own code spends on its documents is not counted. It turns workers on. */
  timeoutMs?: number;
  /** The most memory that one file may add to an idle worker, buffers and wasm included. It turns workers on. */
  maxMemoryMb?: number;
  /** A module whose default export is a parser, or a map of routes like `parsers`. Workers import it. */
  parserModule?: string | URL;
  /** Loads only a stable slice of the files. `index` counts from 0. */
  shard?: { index: number; count: number };
}

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

export const PARALLEL_RULES: Rules<ParallelOptions> = {
  workers: rule.custom('a whole number or "auto"', (value) => value === "auto" || isCount(value), {
    help: "child processes that parse; 0 parses in this one (auto)",
    placeholder: "N|auto",
    read: (texts) => texts.map((text) => (/^\d+$/.test(text) ? Number(text) : text)).at(-1),
  }),
  timeoutMs: rule.positive("the longest that one file may take (an hour)"),
  maxMemoryMb: rule.positive("the most memory that one file may take (4096)"),
  parserModule: rule.custom(
    "a path or a file URL",
    (value) => value instanceof URL || (typeof value === "string" && value !== ""),
    {
      help: "a module whose default export is a parser or a map of routes",
      placeholder: "FILE",
      read: (texts) => texts.at(-1),
    },
  ),
  shard: rule.custom(
    "an index and a count, with the index from 0 and below the count",
    (value) =>
      isRecord(value) &&
      Object.keys(value).length === 2 &&
      isCount(value.index) &&
      isCount(value.count) &&
      value.index < value.count,
    {
      help: "load one stable slice of the files; INDEX counts from 0",
      placeholder: "INDEX/COUNT",
      read(texts) {
        const [, index, count] = /^(\d+)\/(\d+)$/.exec(texts.at(-1) ?? "") ?? [];
        return { index: Number(index), count: Number(count) };
      },
    },
  ),
};

/** Generous enough for any honest file, and they still end a parser that loops or leaks. */
const ISOLATION = { workers: "auto", timeoutMs: 60 * 60_000, maxMemoryMb: 4096 } as const;

/** The defaults of the command line, of queue workers and of a `WorkerPool`. */
export function withIsolation<Options extends ParallelOptions>(options: Options): Options {
  return options.workers === 0 ? options : { ...ISOLATION, ...options };
}

export function resolveModule(parserModule: string | URL | undefined): string | undefined {
  return parserModule === undefined ? undefined : resolve(toLocalPath(parserModule));
}

type WithPool = ParallelOptions & { pool?: { modulePath: string | undefined } };

export function usesWorkers({ pool, workers, timeoutMs, maxMemoryMb }: WithPool): boolean {
  return Boolean(pool ?? workers ?? timeoutMs ?? maxMemoryMb);
}

export function checkParallelOptions(options: WithPool, parser: BlobParser): void {
  const poolsOwn = (["workers", "maxMemoryMb", "parserModule"] as const).find((name) => options[name] !== undefined);
  if (options.pool && poolsOwn) {
    throw invalidOption(`"${poolsOwn}" contradicts "pool", whose workers have started. Give it to new WorkerPool.`);
  }
  if (options.workers === 0 && (options.timeoutMs ?? options.maxMemoryMb) !== undefined) {
    throw invalidOption(
      '"timeoutMs" and "maxMemoryMb" are enforced in child processes, so they contradict "workers: 0".',
    );
  }
  const recipe = recipeOf(parser);
  if ((options.parserModule ?? options.pool?.modulePath) !== undefined && (!recipe || recipe.parser)) {
    throw invalidOption('"parser" takes every file, so "parserModule" would be ignored.');
  }
  if (!usesWorkers(options)) return;
  const sent = recipe && withDescribe(recipe, undefined);
  const stuck = sent ? Object.keys(sent).find((name) => !isPlainData(sent[name])) : "parser";
  if (stuck) {
    throw invalidOption(
      `"${stuck}" holds code, which cannot cross to a child process. Put the parser in a module of its own, ` +
        'as the default export, and name that module in "parserModule".',
    );
  }
}
