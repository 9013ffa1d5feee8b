import { resolveContext } from "../core/context.js";
import { usableCpus } from "../core/cpus.js";
import { DocsluiceError } from "../core/errors.js";
import { checkOptions, pickOptions, rule } from "../core/options.js";
import { BlameFinder } from "../jobs/blame.js";
import { LOAD_JOBS_RULES, type LoadJobsOptions, loadJobs, loadListing } from "../jobs/load-listing.js";
import type { LoadJob, LoadResult } from "../jobs/load-message.js";
import { failedLoad, LOAD_RUNNER_RULES, LoadRunner, type LoadRunnerOptions } from "../jobs/load-runner.js";
import { submit } from "./client.js";
import { consume } from "./consumer.js";
import {
  BROKER_RULES,
  type BrokerOptions,
  CONSUMER_RULES,
  type ConsumerOptions,
  LOAD_QUEUE,
  WAIT_RULES,
} from "./options.js";

export interface LoadWorkerOptions extends LoadRunnerOptions, ConsumerOptions {
  /** Called for each job that is done. */
  onResult?: (result: LoadResult) => void;
}

export interface SubmitLoadOptions extends LoadJobsOptions, BrokerOptions {
  /** Whether to wait until workers have done every job. */
  wait?: boolean;
  /** While waiting, called once for each file. `total` is known once the listing has ended. */
  onResult?: (result: LoadResult, total: number | undefined) => void;
  /** With `state`, called for each file that is gone, once its output has been removed. */
  onRemoved?: (source: string) => void;
  /** Called for a part of the source that cannot be listed. By default that is thrown. */
  onError?: (error: DocsluiceError) => void;
}

/** Loads one file as a worker would, without a broker. */
export async function runLoadJob(
  job: LoadJob,
  options: LoadRunnerOptions & { signal?: AbortSignal },
): Promise<LoadResult> {
  checkOptions(options, { ...LOAD_RUNNER_RULES, signal: rule.signal() });
  const runner = await LoadRunner.open(options);
  try {
    return await runner.run(job, { signal: options.signal });
  } catch (error) {
    if (!(error instanceof DocsluiceError)) throw error;
    return failedLoad(job, error);
  } finally {
    await runner.close();
  }
}

/** Takes load jobs from the queue until `signal` aborts. It rejects for a fault of its own, such as a full disk. */
export async function runLoadWorker(options: LoadWorkerOptions): Promise<void> {
  checkOptions(options, { ...LOAD_RUNNER_RULES, ...CONSUMER_RULES, onResult: rule.function() });
  const runner = await LoadRunner.open(options);
  const processes = typeof options.workers === "number" ? options.workers : usableCpus();
  const finder = new BlameFinder();
  try {
    await consume<LoadResult>(
      {
        queue: options.queue ?? LOAD_QUEUE,
        // While one job is fetched or stored, another is parsed.
        concurrency: processes * 2,
        async run(message, attempt) {
          const result = await runner.run(message, attempt);
          if (result.status === "loaded") finder.noteSuccess();
          return result;
        },
        blame: (error) => finder.blame(error),
        refuse: failedLoad,
        deadReason: ({ errors: [first] }) => first && `${first.code} ${first.message}`,
        onAnswer: options.onResult,
      },
      options,
    );
  } finally {
    await runner.close();
  }
}

/** Lists the source and publishes a job for each file, or with `state` for each changed one. Resolves to their count. */
export async function submitLoad(source: string | string[], options: SubmitLoadOptions): Promise<number> {
  checkOptions(options, {
    ...LOAD_JOBS_RULES,
    ...BROKER_RULES,
    ...WAIT_RULES,
    onResult: rule.function(),
    onRemoved: rule.function(),
    onError: rule.function(),
  });
  const listing = loadListing([source].flat(), pickOptions<LoadJobsOptions>(options, LOAD_JOBS_RULES));
  const context = resolveContext({ signal: options.signal, warn: options.onWarning, fail: options.onError });
  if (!options.state) return await publishLoadJobs(loadJobs(listing, context), options);

  const state = await (await import("../jobs/load-state.js")).LoadState.open(listing, options, context);
  try {
    const count = await publishLoadJobs(state.changedJobs(), options, (job, isDone) => state.settle(job, isDone));
    await state.removeGone(options, options.onRemoved);
    return count;
  } finally {
    state.close();
  }
}

/** A job is settled by its answer or, if nobody waits for that, once the broker has it. */
async function publishLoadJobs(
  listed: AsyncIterable<LoadJob>,
  options: SubmitLoadOptions,
  onSettled?: (job: LoadJob, isDone: boolean) => void,
): Promise<number> {
  const unsettled = new Map<string, LoadJob>();
  async function* jobs(): AsyncGenerator<[string, LoadJob]> {
    let number = 0;
    for await (const job of listed) {
      const id = String(number++);
      if (onSettled) unsettled.set(id, job);
      yield [id, job];
    }
  }
  function settle(id: string, isDone: boolean): void {
    onSettled?.(unsettled.get(id) as LoadJob, isDone);
    unsettled.delete(id);
  }
  let total: number | undefined;
  function onAnswer(result: LoadResult, id: string): void {
    settle(id, result.status !== "failed");
    options.onResult?.(result, total);
  }
  return await submit<LoadResult>(
    {
      queue: options.queue ?? LOAD_QUEUE,
      jobs: jobs(),
      ...(options.wait ? { onAnswer } : { onConfirmed: (id) => settle(id, true) }),
      onPublished(count) {
        total = count;
      },
    },
    options,
  );
}
