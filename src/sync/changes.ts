import { absolutePath } from "../blob/absolute-path.js";
import type { Blob } from "../blob/blob.js";
import { type Context, emitWarning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { filesInTurn } from "../pipeline/files.js";
import { isReport, type ListedFile, listFiles, type Report } from "../pipeline/listing.js";
import type { Plan } from "../pipeline/plan.js";
import { Run } from "../pipeline/run.js";
import { type Candidate, withContentHashes } from "./candidates.js";
import type { Change } from "./change.js";
import { deletions, fileChanges, unsettled } from "./file-changes.js";
import { recipeHasher } from "./fingerprint.js";
import { identityOf } from "./identity.js";
import { StateFile } from "./state-file.js";
import { readEntries, type SyncEntry, type SyncStore } from "./store.js";

export async function* syncWithFile(plan: Plan, path: string): AsyncGenerator<Change> {
  const file = await StateFile.open(path);
  try {
    yield* syncWithStore(plan, file, [file.path, path]);
  } finally {
    file.close();
  }
}

/** `ownFiles` are the state file and any output, which may lie inside the source and are no part of it. */
export async function* syncWithStore(plan: Plan, store: SyncStore, ownFiles: string[] = []): AsyncGenerator<Change> {
  const source = identityOf(plan);
  /** Entries are taken out as their files are listed, so what stays is what has gone. */
  const unlisted = await readEntries(store, source, ownFiles[0] ?? "the SyncStore");
  const recipeOf = await recipeHasher(plan);
  const ignored = new Set(
    ownFiles.flatMap((path) => ["", ".lock", ".tmp"].map((ending) => absolutePath(path) + ending)),
  );
  const previous = new Map<string, SyncEntry>();
  const listing = { count: 0, failed: false };

  const hasSameRecipe = (entry: SyncEntry, blob: Blob): boolean => entry.recipe === recipeOf(blob, entry.parsedAs);

  const hasChanged = ({ blob, key }: ListedFile): boolean => {
    if (ignored.has(blob.source)) return false;
    listing.count++;
    const entry = unlisted.get(key);
    unlisted.delete(key);
    if (entry && entry.version === blob.version && hasSameRecipe(entry, blob)) return false;
    if (entry) previous.set(key, entry);
    return true;
  };

  /** Runs ahead of the consumer, so a file that was only touched is noted in its turn, by a report. */
  async function* withoutTouched(items: AsyncIterable<Candidate | Report>): AsyncGenerator<Candidate | Report> {
    for await (const item of items) {
      const entry = isReport(item) ? undefined : previous.get(item.key);
      if (isReport(item)) yield (context) => item(noticingFailure(context));
      else if (!entry?.content || entry.content !== item.content || !hasSameRecipe(entry, item.blob)) yield item;
      else {
        previous.delete(item.key);
        const version = item.blob.version ?? null;
        if (version !== entry.version) yield () => store.set(item.key, { ...entry, version });
      }
    }
  }
  const noticingFailure = (context: Context): Context => ({
    ...context,
    fail(error) {
      listing.failed = true;
      context.fail(error);
    },
  });

  const run = new Run(plan.options);
  const candidates = withoutTouched(withContentHashes(listFiles(plan, run.context, hasChanged), run.context.signal));
  for await (const file of filesInTurn(plan, run, candidates)) {
    const entry = previous.get(file.key);
    previous.delete(file.key);
    yield* fileChanges({ file, previous: entry, recipeOf }, plan, run, store);
  }

  if (unlisted.size === 0) return;
  if (listing.failed) {
    const detail = "part of the source could not be listed, so nothing was deleted.";
    return (plan.options.onWarning ?? emitWarning)(warning("INCOMPLETE_LISTING", source, detail));
  }
  if (listing.count === 0 && !plan.allowEmpty && !plan.options.shard) {
    throw new DocsluiceError(
      "NO_MATCH",
      "has become empty, so nothing was deleted. If that is right, set allowEmpty.",
      { source },
    );
  }
  for (const [key, entry] of unlisted) {
    plan.options.signal?.throwIfAborted();
    if (entry.ids.length > 0)
      await store.set(
        key,
        unsettled(entry, () => true),
      );
    yield* deletions(entry.ids);
    await store.delete(key);
  }
}
