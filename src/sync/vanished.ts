import { type Warning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { shortHash } from "./fingerprint.js";
import { DEFAULT_MAX_DELETE_SHARE } from "./options.js";
import { type SyncState, UNKNOWN } from "./store.js";

/** In a small source, a few files are a large share, and deleting them is an everyday thing. */
const LEAST_SUSPECT_FILES = 10;

interface DeleteGuard {
  /** Files that came in this round are not yet known, so a wrong drive cannot outnumber the right one by a rerun. */
  round: number;
  maxDeleteShare: number | undefined;
  warn(warning: Warning): void;
}

/** Throws if so many files have vanished that the source is more likely lost than changed. Without a limit, it warns. */
export function checkVanished(state: SyncState, gone: Set<string>, { round, maxDeleteShare, warn }: DeleteGuard): void {
  if (gone.size < LEAST_SUSPECT_FILES) return;
  const missing: string[] = [];
  const arrivals: string[] = [];
  let known = 0;
  for (const [key, { hasDocuments, leaving, added }] of state.files) {
    if (!hasDocuments || (leaving && gone.has(key))) continue;
    if (gone.has(key)) missing.push(key);
    if (added === round && !gone.has(key)) arrivals.push(key);
    else known++;
  }
  const isTooMany = (count: number): boolean =>
    count >= LEAST_SUSPECT_FILES && count / known > (maxDeleteShare ?? DEFAULT_MAX_DELETE_SHARE);
  const vanished = isTooMany(missing.length) ? withoutMoved(missing, arrivals, state) : missing;
  if (!isTooMany(vanished.length)) return;

  const source = state.header?.source as string;
  const [count, total] = [vanished.length, known].map((number) => number.toLocaleString("en-US"));
  const fact = `${count} of its ${total} files have vanished, such as ${vanished[0]}`;
  if (maxDeleteShare === undefined) {
    const detail = `${fact}, and their documents are deleted. To refuse that, set maxDeleteShare (--max-delete-share).`;
    warn(warning("MANY_DELETES", source, detail));
    return;
  }
  const advice = "Check the drive and the selection. If they are right, set maxDeleteShare (--max-delete-share) to 1";
  throw new DocsluiceError("LIMIT_EXCEEDED", `${fact}, so nothing was deleted. ${advice} for one run.`, { source });
}

/** A file has moved if a new one has its bytes or, since a large file's bytes are not hashed, its texts. */
function withoutMoved(missing: string[], arrivals: string[], state: SyncState): string[] {
  const bytesOf = (key: string): string | undefined => state.files.get(key)?.content ?? undefined;
  const textsOf = (key: string): string | undefined => {
    const { texts } = state.entry(key);
    return texts && !texts.includes(UNKNOWN) ? shortHash(texts.join()) : undefined;
  };
  const unclaimed = new Set(arrivals);
  return [bytesOf, textsOf].reduce((left, markOf) => {
    if (left.length === 0 || unclaimed.size === 0) return left;
    const byMark = new Map<string | undefined, string[]>();
    for (const key of unclaimed) {
      const mark = markOf(key);
      if (mark !== undefined && !byMark.get(mark)?.push(key)) byMark.set(mark, [key]);
    }
    return left.filter((key) => !unclaimed.delete(byMark.get(markOf(key))?.pop() ?? ""));
  }, missing);
}
