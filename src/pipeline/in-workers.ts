import type { Context } from "../core/context.js";
import { usableCpus } from "../core/cpus.js";
import type { DocsluiceError } from "../core/errors.js";
import type { Document } from "../model/document.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { Job } from "../workers/job.js";
import { Pool } from "../workers/pool.js";
import { fromWire } from "../workers/protocol.js";
import { FILES_AHEAD, prefetch, prefetchSize } from "./in-process.js";
import type { Executor, Plan } from "./plan.js";
import { modulePathOf } from "./plan.js";

/** Parses in child processes, and replays what they report in the order that this process would have. */
export function inWorkers(plan: Plan, { signal, limits }: Context & { signal: AbortSignal }): Executor {
  const { workers, timeoutMs, maxMemoryMb, metadata, structure } = plan.options;
  const size = typeof workers === "number" ? workers : usableCpus();
  const setup = {
    recipe: recipeOf(plan.parser) ?? {},
    modulePath: modulePathOf(plan),
    metadata,
    structure,
    limits,
    maxMemoryMb,
  };
  const pool = new Pool(size, setup, timeoutMs);
  signal.addEventListener("abort", () => void pool.stop(signal.reason));

  async function* replay(job: Job, context: Context): AsyncGenerator<Document> {
    for (let batch = await pool.next(job); batch; batch = await pool.next(job)) {
      for (const name of batch.end?.parsedAs ?? []) context.parsedAs?.(name);
      for (const event of batch.events) {
        if ("pageContent" in event) yield event;
        else if ("warning" in event) context.warn(event.warning);
        else context.fail(fromWire(event.failure) as DocsluiceError);
      }
    }
  }

  return {
    filesAhead: FILES_AHEAD + 2 * size,
    get isStopped() {
      return pool.isStopped;
    },
    bytesHeld: (blob) => (blob.init.local ? 0 : prefetchSize(blob)),
    start(blob) {
      const fetched = blob.init.local ? undefined : prefetch(blob, signal);
      const job = new Job(blob.source, fetched?.ready ?? (async () => blob), signal);
      pool.submit(job);
      return {
        documents: (context) => replay(job, context),
        async close() {
          pool.cancel(job);
          await fetched?.close();
        },
      };
    },
    close: () => pool.stop(signal.reason),
  };
}
