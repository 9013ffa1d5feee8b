import { DocsluiceError } from "../core/errors.js";
import type { FileInTurn } from "../pipeline/files.js";
import { readFiles, transform } from "../pipeline/load.js";
import type { Plan } from "../pipeline/plan.js";
import type { Run } from "../pipeline/run.js";
import type { Candidate } from "./candidates.js";
import type { Change } from "./change.js";
import { type RecipeHasher, shortHash } from "./fingerprint.js";
import { HeldUpserts } from "./held-upserts.js";
import type { SyncEntry, SyncStore } from "./store.js";

const IDS_PER_DELETE = 1000;
/** More would make a file's entry longer than a JavaScript string can be. */
const MAX_DOCUMENTS = 5_000_000;
const UNKNOWN = "";

interface ChangedFile {
  file: FileInTurn & Candidate;
  previous: SyncEntry | undefined;
  recipeOf: RecipeHasher;
}

/**
 * Parses one file and yields how it differs from its entry. The ids in doubt are noted before the first change
 * is yielded. Whatever then happens to the process and to the file, the next run puts them right.
 */
export async function* fileChanges(
  { file, previous, recipeOf }: ChangedFile,
  plan: Plan,
  run: Run,
  store: SyncStore,
): AsyncGenerator<Change> {
  const before = new Map(previous?.ids.map((id, at) => [id, previous.hashes[at]]));
  const now: SyncEntry = { version: file.blob.version ?? null, content: file.content, recipe: "", ids: [], hashes: [] };
  const parsedAs = new Set<string>();
  const held = new HeldUpserts();
  const failures = { whole: false, ownPart: false, any: false };

  const documents = readFiles([file], run, {
    parsedAs: (name) => parsedAs.add(name),
    onFailure(error, ended) {
      failures.any = true;
      failures.whole ||= ended;
      failures.ownPart ||= error.source === file.blob.source;
    },
  });

  try {
    const isNew: boolean[] = [];
    for await (const document of transform(documents, plan.options, file)) {
      const id = document.id as string;
      const json = JSON.stringify([
        document.pageContent,
        document.metadata,
        ...(document.structure ? [document.structure] : []),
      ]);
      const hash = shortHash(json);
      if (now.ids.push(id) > MAX_DOCUMENTS) return run.context.fail(tooManyDocuments(file.blob.source));
      now.hashes.push(hash);
      isNew.push(before.get(id) !== hash);
      if (isNew.at(-1)) await held.add(document, json.length);
      before.delete(id);
    }
    // Of an archive with a bad member, or a new file with a bad line, what did load is still indexed.
    const loadedWell = previous !== undefined && (previous.version ?? previous.content) !== null;
    if (failures.whole || (failures.ownPart && loadedWell)) return;

    now.parsedAs = [...parsedAs].sort();
    now.recipe = recipeOf(file.blob, now.parsedAs);
    const leftOver = [...before.keys()];
    const withLeftOver: SyncEntry = {
      ...now,
      ids: now.ids.concat(leftOver),
      hashes: now.hashes.concat(leftOver.map((id) => (failures.any ? (before.get(id) ?? UNKNOWN) : UNKNOWN))),
    };
    if (isNew.includes(true)) {
      await store.set(
        file.key,
        unsettled(withLeftOver, (at) => isNew[at] === true),
      );
      for await (const batch of held.batches()) {
        run.context.signal.throwIfAborted();
        yield { type: "upsert", documents: batch };
      }
    }
    if (failures.any || leftOver.length > 0)
      await store.set(
        file.key,
        unsettled(withLeftOver, () => false),
      );
    if (failures.any) return;
    yield* deletions(leftOver);
    await store.set(file.key, now);
  } finally {
    await held.close();
  }
}

function tooManyDocuments(source: string): DocsluiceError {
  const detail = `gives over ${MAX_DOCUMENTS.toLocaleString("en-US")} documents, more than sync keeps for one file. Split it.`;
  return new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
}

/** An entry whose file must be loaded again, and some of whose ids may hold anything or nothing. */
export function unsettled(entry: SyncEntry, isInDoubt: (position: number) => boolean): SyncEntry {
  return {
    ...entry,
    version: null,
    content: null,
    hashes: entry.hashes.map((hash, at) => (isInDoubt(at) ? UNKNOWN : hash)),
  };
}

export function* deletions(ids: string[]): Generator<Change> {
  for (let at = 0; at < ids.length; at += IDS_PER_DELETE)
    yield { type: "delete", ids: ids.slice(at, at + IDS_PER_DELETE) };
}
