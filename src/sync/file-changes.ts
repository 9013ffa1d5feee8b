import { type Warning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import type { FileInTurn } from "../pipeline/files.js";
import { readFiles, transform } from "../pipeline/load.js";
import type { Run } from "../pipeline/run.js";
import type { Candidate } from "./candidates.js";
import type { Change, Receipts } from "./change.js";
import { FileDiff } from "./file-diff.js";
import type { RecipeHasher } from "./fingerprint.js";
import type { Removals } from "./removals.js";
import type { EntryHead, SyncEntry } from "./store.js";
import type { SourceSurvey } from "./survey.js";

/** More would make a file's entry longer than a JavaScript string can be. */
const MAX_DOCUMENTS = 5_000_000;
/** Among the parts of a file that failed, this stands for the file itself and not for a member. */
const ITSELF = "";
/** And this for its bad records, where it has lost so many documents that it was more likely cut short than edited. */
const RECORDS = "records";
const MAX_LOST_SHARE = 0.5;

/** What all the files of one run share. */
export interface SyncRun {
  survey: SourceSurvey;
  receipts: Receipts;
  removals: Removals;
  hashRecipe: RecipeHasher;
}

/** What went wrong while a file was parsed. */
interface ParseFaults {
  /** It ended early, so what it gave says nothing of the rest. */
  isCut: boolean;
  /** Its server says that it will never be back. */
  isGone: boolean;
  /** Some line or page of it is wrong, and will be for as long as its bytes stay the same. */
  hasBadRecords: boolean;
  /** The other parts that failed, such as members. */
  parts: Set<string>;
}

/**
 * Parses one file and yields how it differs from its entry. The ids in doubt are noted before the first change
 * is yielded. Whatever then happens to the process and to the file, the next run puts them right.
 */
export async function* fileChanges(file: FileInTurn & Candidate, run: Run, job: SyncRun): AsyncGenerator<Change> {
  const { survey, receipts, removals } = job;
  const { state } = survey;
  const { key, blob } = file;
  const previous = state.files.has(key) ? state.entry(key) : undefined;
  const heard = new Set<string>();
  const faults: ParseFaults = { isCut: false, isGone: false, hasBadRecords: false, parts: new Set() };
  const documents = readFiles([file], run, {
    parsedAs: (name) => heard.add(name),
    onFailure({ code, source = "" }, ended) {
      survey.failedFiles.add(key);
      if (ended) faults.isCut = true;
      else if (source === blob.source && code === "MALFORMED") faults.hasBadRecords = true;
      else faults.parts.add(source.replace(blob.source, ITSELF));
    },
    excuse(error) {
      const gone = error.source === blob.source ? goneWarning(error) : undefined;
      faults.isGone = gone !== undefined;
      return gone;
    },
  });

  const diff = new FileDiff(previous);
  try {
    for await (const document of transform(documents, survey.plan.options, file)) {
      const holding = diff.add(document);
      if (holding) await holding;
      if (diff.count <= MAX_DOCUMENTS) continue;
      survey.failedFiles.add(key);
      return run.context.fail(tooManyDocuments(blob.source));
    }
    if (faults.isGone) return survey.noteGone(key);
    if (mustChangeNothing(faults, diff.count, previous)) return;
    if (faults.hasBadRecords && diff.count < (1 - MAX_LOST_SHARE) * (previous?.ids.length ?? 0))
      faults.parts.add(RECORDS);

    const parsedAs = [...heard].sort();
    const keptFrom = firstKept(faults.parts, previous);
    const { doomed, kept } = diff.leftOver((position) => position >= keptFrom);
    const head: EntryHead = {
      version: null,
      content: null,
      recipe: job.hashRecipe(blob, parsedAs),
      parsedAs,
      ...survey.arrivalOf(key),
      ...(faults.parts.size > 0 && { failing: { parts: [...faults.parts], kept } }),
    };
    // A file with a fault is loaded again at each run, which so goes on reporting it.
    const settled = survey.failedFiles.has(key) ? {} : { version: blob.version ?? null, content: file.content };
    const upserted = { ...head, ...(doomed === 0 && settled), ...diff.lists };

    if (diff.hasUpserts) {
      await state.set(key, { ...head, ...diff.listsInDoubt() });
      for await (const change of diff.upserts()) {
        run.context.signal.throwIfAborted();
        yield change;
      }
      removals.noteWritten(key, diff.written);
      await receipts.after(() => state.set(key, upserted));
    } else await state.set(key, upserted);
    if (doomed > 0) yield* removals.ofLeftOver({ key, from: diff.count, to: diff.count + doomed, settled }, upserted);
  } finally {
    await diff.close();
  }
}

/** Bad records are left out as a plain load leaves them out, unless nothing else is there. Other faults may pass. */
function mustChangeNothing({ isCut, hasBadRecords, parts }: ParseFaults, count: number, previous?: SyncEntry): boolean {
  const loadedWell = previous !== undefined && (previous.version ?? previous.content) !== null;
  return isCut || (hasBadRecords && count === 0) || (parts.has(ITSELF) && loadedWell);
}

/** From which position on the old ids may be those of a part that fails now. One that failed then too gave none. */
function firstKept(parts: Set<string>, previous: SyncEntry | undefined): number {
  if (parts.size === 0 || !previous) return Infinity;
  const { failing, ids } = previous;
  return failing && [...parts].every((part) => failing.parts.includes(part)) ? ids.length - failing.kept : 0;
}

/** It goes by the cause's name and message, which are all that crosses from a child process. A 404 may pass. */
function goneWarning({ source = "", cause }: DocsluiceError): Warning | undefined {
  const isGone = cause instanceof Error && cause.name === "Refusal" && cause.message.startsWith("HTTP 410");
  return isGone ? warning("NOT_FOUND", source, "is gone for good (HTTP 410), so it counts as removed.") : undefined;
}

function tooManyDocuments(source: string): DocsluiceError {
  const detail = `gives over ${MAX_DOCUMENTS.toLocaleString("en-US")} documents, more than sync keeps for one file. Split it.`;
  return new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
}
