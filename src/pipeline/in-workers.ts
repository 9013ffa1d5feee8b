import type { Context } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";
import { Describer } from "../kit/pictures/describer.js";
import type { Document } from "../model/document.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { describeOf, withDescribe } from "../workers/describe.js";
import { Job } from "../workers/job.js";
import { Lane } from "../workers/lane.js";
import { Pool } from "../workers/pool.js";
import { fromWire } from "../workers/protocol.js";
import { FILES_AHEAD, prefetch, prefetchSize } from "./in-process.js";
import type { Executor, Plan } from "./plan.js";
import { modulePathOf } from "./plan.js";

/**
 * Parses in child processes, and replays what they report in the order that this process would have.
 * Without a `shared` pool, it starts one of its own.
 */
export function inWorkers(plan: Plan, { signal, limits }: Context & { signal: AbortSignal }, shared?: Pool): Executor {
  const { workers, timeoutMs, maxMemoryMb, metadata, structure } = plan.options;
  const pool = shared ?? new Pool(workers, { modulePath: modulePathOf(plan), maxMemoryMb });
  const given = recipeOf(plan.parser) ?? {};
  const describe = describeOf(given);
  // One for all the workers, which may meet the same picture.
  const describer = describe && new Describer(describe);
  const recipe = withDescribe(given, undefined);
  const lane = new Lane(
    { recipe, wholeFiles: plan.wholeFiles, metadata, structure, limits, describes: describer !== undefined },
    timeoutMs ?? plan.options.pool?.timeoutMs,
    describer && ((image, about) => describer.describe(image, about, signal)),
  );
  const leave = (): Promise<void> => (shared ? pool.drop(lane, signal.reason) : pool.stop(signal.reason));
  signal.addEventListener("abort", () => void leave());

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
    filesAhead: FILES_AHEAD + 2 * pool.size,
    get isStopped() {
      return pool.isStopped;
    },
    bytesHeld: (blob) => (blob.init.local ? 0 : prefetchSize(blob)),
    start(blob) {
      pool.admit(lane);
      const fetched = blob.init.local ? undefined : prefetch(blob, signal);
      const job = new Job(lane, blob.source, fetched?.ready ?? (async () => blob), signal);
      pool.submit(job);
      return {
        documents: (context) => replay(job, context),
        async close() {
          pool.cancel(job);
          await fetched?.close();
        },
      };
    },
    close: leave,
  };
}
