import type { Context } from "../core/context.js";
import { lookahead } from "../core/lookahead.js";
import { extended } from "../core/objects.js";
import { usesWorkers } from "../workers/options.js";
import { BYTES_AHEAD, inProcess } from "./in-process.js";
import { isReport, type ListedFile, type Report } from "./listing.js";
import type { Executor, Plan, StartedFile } from "./plan.js";
import { parserFor } from "./plan.js";
import type { Run } from "./run.js";

export type FileInTurn = ListedFile & StartedFile;

/** The listed files in order, each started ahead of its turn. Closing it ends the run. */
export async function* filesInTurn<File extends ListedFile>(
  plan: Plan,
  run: Run,
  listed: AsyncIterable<File | Report>,
): AsyncGenerator<File & StartedFile> {
  const { context } = run;
  let executor: Executor | undefined;
  let queue: AsyncGenerator<(File & StartedFile) | Report> | undefined;
  let current: (File & StartedFile) | undefined;
  try {
    executor = await executorFor(plan, context);
    queue = startAhead(listed, executor, context.signal);
    for (let next = await queue.next(); !next.done; next = await queue.next()) {
      if (isReport(next.value)) {
        await next.value(context);
        await run.settle();
        continue;
      }
      current = next.value;
      yield current;
      await current.close();
      current = undefined;
    }
  } finally {
    // The abort comes first, so that nothing below waits for a download.
    try {
      run.close();
    } finally {
      await Promise.all([executor?.close(), current?.close(), queue?.return(undefined)]);
    }
  }
}

async function executorFor(plan: Plan, context: Context & { signal: AbortSignal }): Promise<Executor> {
  context.signal.throwIfAborted();
  // Its name can be checked only by a library, which is not loaded until now.
  if (plan.options.encoding) await (await import("../blob/text/labels.js")).encodingOfOption(plan.options.encoding);
  if (usesWorkers(plan.options)) {
    return (await import("./in-workers.js")).inWorkers(plan, context, await plan.options.pool?.open());
  }
  return inProcess(await parserFor(plan), plan.options.metadata, context.signal);
}

function startAhead<File extends ListedFile>(
  listed: AsyncIterable<File | Report>,
  executor: Executor,
  signal: AbortSignal,
): AsyncGenerator<(File & StartedFile) | Report> {
  return lookahead(
    started(listed, executor),
    {
      count: executor.filesAhead,
      weight: BYTES_AHEAD,
      weigh: (item) => (isReport(item) ? 0 : executor.bytesHeld(item.blob)),
      discard: async (item) => (isReport(item) ? undefined : item.close()),
    },
    signal,
  );
}

async function* started<File extends ListedFile>(
  listed: AsyncIterable<File | Report>,
  executor: Executor,
): AsyncGenerator<(File & StartedFile) | Report> {
  for await (const item of listed) yield isReport(item) ? item : extended(item, executor.start(item.blob));
}
