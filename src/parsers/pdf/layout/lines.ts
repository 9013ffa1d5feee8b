import type { Box } from "../matrix.js";
import type { Style, TextRun } from "../page.js";
import { byLeft, expand, overlapX } from "./geometry.js";
import { LONE_BULLET } from "./marks.js";
import { joinRuns } from "./words.js";

/** Words on one baseline with no wide gap between them: a line of one column, or of one cell. */
export interface Line extends Box {
  /** From the left. */
  runs: TextRun[];
  text: string;
  baseline: number;
  /** The style of most of its text. */
  style: Style;
  size: number;
  /** Whether nearly all of it is bold. */
  isBold: boolean;
  /** Its place in the order in which the file draws its text. */
  order: number;
}

/** The shares of an em above and below the baseline. */
const ASCENT = 0.8;
const DESCENT = 0.2;
/** A wider gap, in ems, may be one between cells or columns. */
const MAX_WORD_GAP = 0.75;
/** Justified text stretches a space up to this many ems, and more only between flush edges. */
const MAX_STRETCHED_GAP = 1.5;
const MAX_FLUSH_GAP = 4;
/** The lines above and below may be parted too, as by the wide space after each sentence. */
const NEAR_PIECES = 3;
/** Superscripts and subscripts stay within this many ems of the baseline. */
const MAX_SCRIPT_SHIFT = 0.55;
const MAX_BULLET_GAP = 4;
/** The copy that makes a shadow or false bold lies within this many ems. */
const MAX_OVERPRINT_SHIFT = 0.15;

interface Piece {
  runs: TextRun[];
  left: number;
  right: number;
  baseline: number;
  size: number;
  order: number;
}

/** The page's lines, in drawing order. */
export function buildLines(runs: readonly TextRun[]): Line[] {
  const lines: Line[] = [];
  if (runs.length === 0) return lines;
  for (const piece of closeStretchedGaps(mergeNeighbours(chainRuns(runs))))
    lines.push(makeLine(piece.runs, lines.length));
  return lines;
}

function makeLine(unsorted: TextRun[], order: number, text?: string): Line {
  const runs = inOrder(unsorted);
  let main = runs[0] as TextRun;
  let { right } = main;
  let lead = 0;
  let characters = 0;
  let bold = 0;
  // A majority vote, in one pass.
  for (const run of runs) {
    const { length } = run.text;
    lead += run.style.font === main.style.font && run.style.size === main.style.size ? length : -length;
    if (lead < 0) {
      main = run;
      lead = -lead;
    }
    characters += length;
    if (run.style.font.bold) bold += length;
    if (run.right > right) right = run.right;
  }
  const { baseline, style } = main;
  const { size } = style;
  return {
    left: (runs[0] as TextRun).left,
    top: baseline - ASCENT * size,
    right,
    bottom: baseline + DESCENT * size,
    runs,
    text: text ?? joinRuns(runs),
    baseline,
    style,
    size,
    isBold: bold >= characters * 0.85,
    order,
  };
}

export function withText(line: Line, text: string): Line {
  const { left, top, right, bottom, runs, baseline, style, size, isBold, order } = line;
  return { left, top, right, bottom, runs, text, baseline, style, size, isBold, order };
}

/** Lines that stand side by side, as one. */
export function mergeLines(lines: readonly Line[]): Line {
  const first = lines[0] as Line;
  if (lines.length === 1) return first;
  const runs = expand(lines, (line) => line.runs);
  return makeLine(runs, first.order, lines.map((line) => line.text).join(" "));
}

/** Cuts a line before each run for which `startsPart` holds. */
export function splitLine(line: Line, startsPart: (before: TextRun, run: TextRun) => boolean): Line[] {
  const parts: TextRun[][] = [];
  line.runs.forEach((run, at) => {
    if (at === 0 || startsPart(line.runs[at - 1] as TextRun, run)) parts.push([run]);
    else parts.at(-1)?.push(run);
  });
  return parts.length === 1 ? [line] : parts.map((runs) => makeLine(runs, line.order));
}

/** Sorted from the left, without overprinted copies. */
function inOrder(runs: TextRun[]): TextRun[] {
  let isClean = true;
  for (let at = 1; at < runs.length && isClean; at++) {
    const before = runs[at - 1] as TextRun;
    isClean = (runs[at] as TextRun).left > before.left + MAX_OVERPRINT_SHIFT * before.style.size;
  }
  if (isClean) return runs;
  return runs.toSorted(byLeft).filter((run, at, sorted) => {
    const before = sorted[at - 1];
    const reach = MAX_OVERPRINT_SHIFT * run.style.size;
    return !(
      before?.text === run.text &&
      run.left - before.left < reach &&
      Math.abs(run.baseline - before.baseline) < reach
    );
  });
}

function sharesBaseline(piece: Piece, baseline: number, size: number): boolean {
  const shift = Math.abs(piece.baseline - baseline);
  return shift < MAX_SCRIPT_SHIFT * Math.max(piece.size, size) && shift < Math.min(piece.size, size);
}

function absorb(piece: Piece, left: number, right: number, baseline: number, size: number): void {
  // The larger text sets the baseline, so that a script does not lead the line astray.
  if (size >= piece.size && right - left > size / 2) piece.baseline = baseline;
  piece.size = Math.max(piece.size, size);
  piece.left = Math.min(piece.left, left);
  piece.right = Math.max(piece.right, right);
}

function join(piece: Piece, other: Piece): void {
  absorb(piece, other.left, other.right, other.baseline, other.size);
  for (const run of other.runs) piece.runs.push(run);
  piece.order = Math.min(piece.order, other.order);
}

/** Most files draw a line in one go, which is the surest sign of what belongs together. */
function chainRuns(runs: readonly TextRun[]): Piece[] {
  const pieces: Piece[] = [];
  let piece: Piece | undefined;
  let last: TextRun | undefined;
  for (const run of runs) {
    const { left, right, baseline } = run;
    const { size } = run.style;
    if (piece && last && goesOnWith(piece, last, run)) {
      absorb(piece, left, right, baseline, size);
      piece.runs.push(run);
    } else {
      piece = { runs: [run], left, right, baseline, size, order: pieces.length };
      pieces.push(piece);
    }
    last = run;
  }
  return pieces;
}

function goesOnWith(piece: Piece, last: TextRun, { left, right, baseline, style, isMirrored }: TextRun): boolean {
  const overlap = Math.min(piece.right, right) - Math.max(piece.left, left);
  const isNear = -overlap < MAX_WORD_GAP * Math.max(style.size, last.style.size);
  const startsOver = !isMirrored && overlap > style.size && left < last.left - style.size;
  return isNear && !startsOver && sharesBaseline(piece, baseline, style.size);
}

/** Joins the pieces of a line that were drawn at different times, and bullets to their text. */
function mergeNeighbours(pieces: Piece[]): Piece[] {
  const rows: Piece[][] = [];
  for (const piece of pieces.toSorted((a, b) => a.baseline - b.baseline)) {
    const row = rows.at(-1);
    if (row && sharesBaseline(row[0] as Piece, piece.baseline, piece.size)) row.push(piece);
    else rows.push([piece]);
  }
  const merged: Piece[] = [];
  for (const row of rows) {
    let last: Piece | undefined;
    if (row.length > 1) row.sort(byLeft);
    for (const piece of row) {
      if (last && belongTogether(last, piece)) {
        const order = isBullet(last) ? piece.order : undefined;
        join(last, piece);
        last.order = order ?? last.order;
      } else {
        merged.push(piece);
        last = piece;
      }
    }
  }
  return merged.sort((a, b) => a.order - b.order);
}

const isBullet = ({ runs }: Piece): boolean => runs.length === 1 && LONE_BULLET.test((runs[0] as TextRun).text);

function belongTogether(before: Piece, after: Piece): boolean {
  const gap = (after.left - before.right) / Math.min(before.size, after.size);
  if (gap < -1)
    return after.runs.every((run) => before.runs.some((other) => isCopy(run, other)) || fitsBetween(run, before));
  return gap < MAX_WORD_GAP * 0.8 || (gap < MAX_BULLET_GAP && isBullet(before) && !isBullet(after));
}

/** Browsers draw raised text after its line, into the room that they left for it. */
const fitsBetween = (run: TextRun, piece: Piece): boolean =>
  piece.runs.every((other) => overlapX(run, other) < MAX_OVERPRINT_SHIFT * run.style.size);

const isCopy = (run: TextRun, other: TextRun): boolean =>
  run.text === other.text && Math.abs(run.left - other.left) < MAX_OVERPRINT_SHIFT * run.style.size;

/** A wide gap is only a space if the text just above or below runs across it. */
function closeStretchedGaps(pieces: Piece[]): Piece[] {
  const closed: Piece[] = [];
  for (let start = 0, end = 1; start < pieces.length; start = end++) {
    const first = pieces[start] as Piece;
    while (end < pieces.length && follows(pieces[end - 1] as Piece, pieces[end] as Piece)) end++;
    if (end - start === 1) {
      closed.push(first);
      continue;
    }
    const { right } = pieces[end - 1] as Piece;
    const around = [...closed.slice(-NEAR_PIECES), ...pieces.slice(end, end + NEAR_PIECES)];
    const neighbours = around.filter((other) => isNextLine(first, other));
    let last = first;
    closed.push(first);
    for (const piece of pieces.slice(start + 1, end)) {
      const isBridged = neighbours.some((other) => {
        if (other.left > last.right || other.right < piece.left) return false;
        const isFlush = Math.abs(other.left - first.left) < 2 * first.size && Math.abs(other.right - right) < 2;
        return isFlush || (piece.left - last.right < MAX_STRETCHED_GAP * first.size && other.runs.length > 3);
      });
      if (isBridged) join(last, piece);
      else {
        closed.push(piece);
        last = piece;
      }
    }
  }
  return closed;
}

function follows(before: Piece, after: Piece): boolean {
  const gap = after.left - before.right;
  return gap > 0 && gap < MAX_FLUSH_GAP * after.size && sharesBaseline(before, after.baseline, after.size);
}

function isNextLine(piece: Piece, other: Piece): boolean {
  return Math.abs(other.baseline - piece.baseline) < 1.7 * piece.size;
}
