import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { fileError } from "../blob/file.js";
import { type Context, warning } from "../core/context.js";
import { isRecord } from "../core/options.js";
import { plural } from "../core/text.js";
import type { RemoteOptions } from "../loaders/sources.js";
import { schemeOf } from "../loaders/uri.js";
import { isReport, type ListedFile } from "../pipeline/listing.js";
import { untilVersionSettles } from "../sync/candidates.js";
import { formatVersions, shortHash } from "../sync/fingerprint.js";
import { DEFAULT_MAX_DELETE_SHARE } from "../sync/options.js";
import { StateFile } from "../sync/state-file.js";
import { type SyncEntry, UNKNOWN, unsettled } from "../sync/store.js";
import { SourceSurvey } from "../sync/survey.js";
import { outputOf } from "./destination.js";
import type { LoadJobsOptions, LoadListing } from "./load-listing.js";
import type { LoadJob } from "./load-message.js";

/** Enough to hide a store's round trips, and far below its limits on requests. */
const REMOVALS_AT_ONCE = 16;

/** Remembers which files have been sent to workers. An entry's one id is the source that its output is named by. */
export class LoadState {
  /** What the state will say of a file once its job counts as done. */
  readonly #pending = new Map<LoadJob, { key: string; entry: SyncEntry }>();
  #isClosed = false;

  private constructor(
    private readonly file: StateFile,
    private readonly survey: SourceSurvey,
    private readonly listing: LoadListing,
    private readonly context: Context,
  ) {}

  static async open(listing: LoadListing, options: LoadJobsOptions, context: Context): Promise<LoadState> {
    const { state, maxDeleteShare = DEFAULT_MAX_DELETE_SHARE } = options;
    const file = await StateFile.open(state as string);
    try {
      const plan = { ...listing.plan, options: { ...listing.plan.options, onWarning: context.warn } };
      const survey = await SourceSurvey.open(plan, file, { maxDeleteShare, out: listing.out });
      return new LoadState(file, survey, listing, context);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** A file is put in doubt before its job is yielded, so that a sender that is killed leaves no output untracked. */
  async *changedJobs(): AsyncGenerator<LoadJob> {
    for await (const listed of this.survey.list(this.context, (file) => this.#hasChanged(file))) {
      if (isReport(listed)) {
        listed(this.context);
        continue;
      }
      const { key, blob } = listed;
      await untilVersionSettles(blob, this.context.signal);
      if (this.#isClosed) return;
      const job = this.listing.jobFor(listed);
      const entry: SyncEntry = {
        version: blob.version ?? null,
        // The bytes are not read here, so a file that has moved is known by its version.
        content: blob.version === undefined ? null : shortHash(blob.version),
        recipe: recipeOfJob(job),
        ...this.survey.arrivalOf(key),
        ids: [job.source],
        hashes: [UNKNOWN],
      };
      this.file.set(key, unsettled(entry));
      this.#pending.set(job, { key, entry });
      yield job;
    }
  }

  /** A file whose job is not done stays in doubt, and so is sent again by the next run. */
  settle(job: LoadJob, isDone: boolean): void {
    const pending = this.#pending.get(job);
    this.#pending.delete(job);
    if (pending && isDone && !this.#isClosed) this.file.set(pending.key, pending.entry);
  }

  /** The next run removes each output once more, since a job that was under way may have written it again. */
  async removeGone({ s3 }: RemoteOptions, onRemoved?: (source: string) => void): Promise<void> {
    const { file, listing, context } = this;
    const gone = new Set(this.survey.gone());
    if (gone.size > 0 && schemeOf(listing.out) === "file" && !existsSync(listing.out)) {
      const detail = `does not exist on this machine, so the output of ${plural(gone.size, "file")} could not be removed.`;
      context.warn(warning("OUTPUT_KEPT", listing.out, `${detail} The next run tries again.`));
      return;
    }
    const remove =
      gone.size > 0 && schemeOf(listing.out) === "s3"
        ? await (await import("../loaders/s3/remove.js")).s3Remover(s3, context.signal)
        : removeFile;
    const removeOutput = async (key: string): Promise<void> => {
      const entry = file.entry(key);
      const source = entry.ids[0] as string;
      if (!entry.leaving) file.set(key, { ...unsettled(entry), leaving: true });
      // Two URLs that differ only in a secret have one source, and so one output.
      const isShared = file.files.has(source) && !gone.has(source);
      if (!isShared) await remove(outputOf(source, listing.out));
      if (entry.leaving) file.delete(key);
      else if (!isShared) onRemoved?.(source);
    };
    for (const keys = [...gone]; keys.length > 0; ) {
      context.signal?.throwIfAborted();
      const outcomes = await Promise.allSettled(keys.splice(-REMOVALS_AT_ONCE).map(removeOutput));
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    }
    await this.survey.finish();
  }

  close(): void {
    this.#isClosed = true;
    this.file.close();
  }

  #hasChanged(listed: ListedFile): boolean {
    const known = this.file.files.get(listed.key);
    return !known || known.version !== listed.blob.version || known.recipe !== recipeOfJob(this.listing.jobFor(listed));
  }
}

/** The sender parses nothing, so every format counts. The order in which options were given does not. */
function recipeOfJob({ path, named, options }: LoadJob): string {
  const sorted = (_: string, value: unknown): unknown =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return shortHash(JSON.stringify([path, named, options, formatVersions()], sorted));
}

function removeFile(path: string): Promise<void> {
  return rm(path, { force: true }).catch((cause) => Promise.reject(fileError(cause, path)));
}
