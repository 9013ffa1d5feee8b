import { isUnspacedAt, RIGHT_TO_LEFT } from "../../../core/scripts.js";
import { raisedText } from "../../../kit/numerals.js";
import type { TextRun } from "../page.js";
import { reorder } from "./bidi.js";
import { median } from "./geometry.js";

/** A gap of this many ems parts words, whether or not the file has a space there. */
const MIN_WORD_GAP = 0.17;
/** Justified Chinese and Japanese spread their characters by up to this many ems. */
const MAX_UNSPACED_GAP = 0.9;
/** An italic letter's box leans over the space after it by up to this many ems. */
const MAX_OVERHANG = 0.2;
/** So many single letters in a row, evenly spread, are one word set wide. */
const MIN_SPREAD_LETTERS = 4;
const MAX_LETTER_SPREAD = 0.5;
/** A listing spreads each word over a grid, by fewer ems than the narrowest fonts' space. */
const MAX_GRID_SPREAD = 0.2;
/** Raised text has less than this share of its line's size, and stands this many ems above it. */
const MAX_RAISED_SIZE = 0.9;
const MIN_RISE = 0.17;

const FIRST_RIGHT_TO_LEFT = 0x590;

export const isRightToLeft = ({ text }: TextRun): boolean =>
  text.charCodeAt(0) >= FIRST_RIGHT_TO_LEFT && RIGHT_TO_LEFT.test(text);

/** The text of one line's runs, which are sorted from the left. */
export function joinRuns(sorted: readonly TextRun[]): string {
  const first = sorted[0] as TextRun;
  if (sorted.length === 1 && !first.isMirrored) return first.text;
  const spread = letterSpread(sorted);
  const isOnGrid = hasGridWord(sorted);
  const hasRightToLeft = sorted.some(isRightToLeft);
  const pieces: string[] = [];
  let last: TextRun | undefined;
  for (const run of sorted) {
    if (last && !(isOnGrid && isGridPair(last, run)) && hasSpaceBetween(last, run, spread, hasRightToLeft))
      pieces.push(" ");
    pieces.push(last && isExponent(last, run) ? raisedText(run.text) : run.text);
    last = run;
  }
  const text = pieces.join("");
  if (!RIGHT_TO_LEFT.test(text)) return first.isMirrored ? pieces.reverse().join("") : text;
  return reorder(first.isMirrored ? pieces.reverse() : pieces, first.isMirrored);
}

function hasSpaceBetween(before: TextRun, after: TextRun, spread: number, hasRightToLeft: boolean): boolean {
  const gap = (after.left - before.right) / Math.max(before.style.size, after.style.size);
  if (isUnspacedAt(after.text, 0) && isUnspacedAt(before.text, before.text.length - 1)) return gap > MAX_UNSPACED_GAP;
  if (gap > spread + MIN_WORD_GAP) return true;
  // Right-to-left text may be drawn in either direction, so only the gap counts there.
  if (spread > 0 || before.isMirrored || hasRightToLeft) return false;
  return before.spaceAfter && gap > -MAX_OVERHANG;
}

/** Whether three letters in a row are spread as in a listing. Two may be chance. */
export function hasGridWord(runs: readonly TextRun[]): boolean {
  for (let at = 1, pairs = 0; at < runs.length; at++) {
    pairs = isGridPair(runs[at - 1] as TextRun, runs[at] as TextRun) ? pairs + 1 : 0;
    if (pairs === 2) return true;
  }
  return false;
}

/** Two single letters that are too close to be two words. */
function isGridPair(before: TextRun, after: TextRun): boolean {
  if (before.text.length !== 1 || after.text.length !== 1 || before.style !== after.style) return false;
  return after.left - before.right < MAX_GRID_SPREAD * after.style.size && /^[a-z]{2}$/i.test(before.text + after.text);
}

/** The gap in ems between the letters of a line that is set wide, or 0. */
function letterSpread(runs: readonly TextRun[]): number {
  if (runs.length < MIN_SPREAD_LETTERS) return 0;
  let singles = 0;
  let length = 0;
  for (const { text } of runs) {
    length += text.length;
    if (text.length === 1) singles++;
  }
  if (singles < length * 0.6) return 0;
  const gaps: number[] = [];
  for (let at = 1; at < runs.length; at++) {
    const before = runs[at - 1] as TextRun;
    const run = runs[at] as TextRun;
    if (before.style === run.style && /^\p{L}{2}/u.test(before.text.slice(-1) + run.text))
      gaps.push((run.left - before.right) / run.style.size);
  }
  if (gaps.length < Math.max(MIN_SPREAD_LETTERS - 1, runs.length / 2)) return 0;
  const spread = median(gaps);
  return spread < MAX_LETTER_SPREAD ? Math.max(0, spread) : 0;
}

/** Whether a run is set small and high in a line of this size and baseline. */
export const isRaised = (run: TextRun, size: number, baseline: number): boolean =>
  run.style.size < size * MAX_RAISED_SIZE && baseline - run.baseline > size * MIN_RISE;

/** Raised digits after a digit would otherwise change the number: 10² is not 102. */
function isExponent(before: TextRun, run: TextRun): boolean {
  const { size } = before.style;
  return (
    isRaised(run, size, before.baseline) &&
    run.left - before.right < size * MIN_WORD_GAP &&
    /\d$/.test(before.text) &&
    /^[-−]?\d+$/.test(run.text)
  );
}
