import { checkOptions, invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { PARALLEL_RULES, resolveModule, withIsolation } from "./options.js";
import type { Pool } from "./pool.js";

export interface WorkerPoolOptions {
  /** How many child processes parse. Default: `"auto"`, which is one for each core. */
  workers?: number | "auto";
  /** The longest that one file may take once a worker has it. A call may give its own. Default: an hour. */
  timeoutMs?: number;
  /** The most memory that one file may add to an idle worker. Default: 4096. */
  maxMemoryMb?: number;
  /** A module whose default export is a parser, or a map of routes like `parsers`. Each worker imports it. */
  parserModule?: string | URL;
  /** How many calls may wait for a worker. One more fails at once with `LIMIT_EXCEEDED`. Default: 1000. */
  maxQueue?: number;
}

/** Enough for any burst, and it still bounds what an overloaded server holds. */
const DEFAULT_MAX_QUEUE = 1000;

export const POOL_RULES: Rules<WorkerPoolOptions> = {
  workers: rule.custom(
    'a whole number of 1 or more, or "auto"',
    (value) => value !== 0 && PARALLEL_RULES.workers.accepts(value),
    { ...PARALLEL_RULES.workers.flag, help: "child processes that parse (auto)" },
  ),
  timeoutMs: PARALLEL_RULES.timeoutMs,
  maxMemoryMb: PARALLEL_RULES.maxMemoryMb,
  parserModule: PARALLEL_RULES.parserModule,
  maxQueue: rule.integer(0),
};

/**
 * Child processes that stay warm between calls. Make one, and give it to each call as `pool`.
 * While it is idle it does not keep the program alive.
 */
export class WorkerPool {
  /** @internal */
  readonly modulePath: string | undefined;
  /** @internal */
  readonly timeoutMs: number | undefined;
  readonly #pool: Promise<Pool>;
  #isClosed = false;

  constructor(options: WorkerPoolOptions = {}) {
    checkOptions(options, POOL_RULES);
    const given = withIsolation(pickOptions<WorkerPoolOptions>(options, POOL_RULES));
    const { workers, maxMemoryMb, maxQueue = DEFAULT_MAX_QUEUE } = given;
    const modulePath = resolveModule(given.parserModule);
    this.modulePath = modulePath;
    this.timeoutMs = given.timeoutMs;
    this.#pool = import("./pool.js").then(({ Pool }) => new Pool(workers, { modulePath, maxMemoryMb }, { maxQueue }));
    // The first call tells of it.
    this.#pool.catch(() => {});
  }

  /** Ends the workers at once. Calls that are still parsing fail, and so do later ones. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await (await this.#pool).stop(closed());
  }

  /** @internal */
  async open(): Promise<Pool> {
    if (this.#isClosed) throw closed();
    return await this.#pool;
  }
}

const closed = (): Error => invalidOption("The WorkerPool has been closed.");
