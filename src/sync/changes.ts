import type { Blob } from "../blob/blob.js";
import { filesInTurn } from "../pipeline/files.js";
import { isReport, type ListedFile, listFiles, type Report } from "../pipeline/listing.js";
import type { Plan } from "../pipeline/plan.js";
import { Run } from "../pipeline/run.js";
import { type Candidate, withContentHashes } from "./candidates.js";
import type { Change, Receipts } from "./change.js";
import { fileChanges, type SyncRun } from "./file-changes.js";
import { recipeHasher } from "./fingerprint.js";
import type { SyncOptions } from "./options.js";
import { Removals } from "./removals.js";
import { openState } from "./states.js";
import type { KnownFile } from "./store.js";
import { SourceSurvey } from "./survey.js";

/** For a consumer that applies each change before it asks for the next. */
const AT_ONCE: Receipts = { after: (write) => write(), drain: async () => {} };

export async function* syncChanges(plan: Plan, options: SyncOptions): AsyncGenerator<Change> {
  const state = await openState(options.state, options.dryRun);
  try {
    yield* changesSince(await SourceSurvey.open(plan, state, options));
  } finally {
    state.close();
  }
}

/** Yields how the source differs from the state, and keeps the state in step. */
export async function* changesSince(survey: SourceSurvey, receipts: Receipts = AT_ONCE): AsyncGenerator<Change> {
  const { plan, state, options } = survey;
  const { signal, transformers = [] } = plan.options;
  const mayShareIds = transformers.length > 0;
  const removals = new Removals(state, receipts, {
    mayShareIds,
    waits: mayShareIds || options.maxDeleteShare !== undefined,
    signal,
  });
  const hashRecipe = await recipeHasher(plan, state.header?.moves);
  const job: SyncRun = { survey, receipts, removals, hashRecipe };

  try {
    yield* changedFiles(job, (run, hasChanged) => survey.list(run.context, hasChanged));
  } catch (error) {
    // A file that stops every run must not keep what was edited before it stale for ever.
    if (!signal?.aborted) yield* removals.ofUnfinishedRun();
    throw error;
  }
  await receipts.drain();
  const overwritten = yield* removals.all(survey.gone());
  await survey.finish();

  for (const key of survey.failedFiles) overwritten.delete(key);
  if (overwritten.size > 0) {
    yield* changedFiles(job, (run) => withoutReports(listFiles(plan, run.context, ({ key }) => overwritten.has(key))));
    await receipts.drain();
  }
}

type Listing = (run: Run, hasChanged: (file: ListedFile) => boolean) => AsyncIterable<ListedFile | Report>;

async function* changedFiles(job: SyncRun, list: Listing): AsyncGenerator<Change> {
  const { hashRecipe } = job;
  const { plan, state } = job.survey;
  const hasSameRecipe = (known: KnownFile, blob: Blob): boolean => known.recipe === hashRecipe(blob, known.parsedAs);
  const hasChanged = ({ blob, key }: ListedFile): boolean => {
    const known = state.files.get(key);
    return !known || known.version !== blob.version || !hasSameRecipe(known, blob);
  };

  /** Runs ahead of the consumer, so a file that was only touched is noted in its turn, by a report. */
  async function* withoutTouched(items: AsyncIterable<Candidate | Report>): AsyncGenerator<Candidate | Report> {
    for await (const item of items) {
      const known = isReport(item) ? undefined : state.files.get(item.key);
      if (isReport(item) || !known?.content || known.content !== item.content || !hasSameRecipe(known, item.blob)) {
        yield item;
        continue;
      }
      const version = item.blob.version ?? null;
      if (version !== known.version) yield () => state.set(item.key, { ...state.entry(item.key), version });
    }
  }

  const run = new Run(plan.options);
  const candidates = withoutTouched(withContentHashes(list(run, hasChanged), run.context.signal));
  for await (const file of filesInTurn(plan, run, candidates)) yield* fileChanges(file, run, job);
}

/** What a second listing has to report, the first one has reported. */
async function* withoutReports(listed: AsyncIterable<ListedFile | Report>): AsyncGenerator<ListedFile> {
  for await (const item of listed) if (!isReport(item)) yield item;
}
