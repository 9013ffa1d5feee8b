import { isUnspacedAt } from "../../../core/scripts.js";
import type { Box } from "../matrix.js";
import { type Annotation, boxOfRun, markUp, type RunMarkup, remakeRun, type TextRun } from "../page.js";
import { byHeight } from "../strips.js";
import { expand, heightOf, middleY, overlapX, overlapY, widthOf } from "./geometry.js";
import { WORD_CHARACTER } from "./marks.js";

/** A line strikes a word if it runs this many ems above the baseline. An underline is lower, and a rule higher. */
const STRIKE_RISE = { least: 0.15, most: 0.5 };
const MAX_STRIKE_THICKNESS = 0.2;
/** It ends within this many ems of its words, and they take this share of it. A chart's line runs on past a label. */
const MAX_STRIKE_OVERHANG = 1;
const MIN_STRUCK_SHARE = 0.6;
/** The middle of a small letter is this many ems above the baseline. */
const LETTER_MIDDLE = 0.3;
/** In points: how far a strike can be from that middle. */
const MAX_SEARCH = 8;

interface Overlay extends Box {
  markup: RunMarkup;
}

function overlayOn({ left, top, right, bottom }: Box, markup: RunMarkup): Overlay {
  return { left, top, right, bottom, markup };
}

const middleOf = ({ baseline, style }: TextRun): number => baseline - LETTER_MIDDLE * style.size;

/** The rules that strike words out, each with a box that holds the middle of those words. */
export function findStrikes(runs: readonly TextRun[], rules: readonly Box[]): Map<Box, Box> {
  const strikes = new Map<Box, Box>();
  const level = rules.filter((rule) => widthOf(rule) > heightOf(rule));
  if (level.length === 0) return strikes;
  const rulesAt = byHeight(level, MAX_SEARCH);
  const crossed = new Map<Box, TextRun[]>();
  for (const run of runs) {
    const { size } = run.style;
    for (const rule of rulesAt(middleOf(run))) {
      const rise = (run.baseline - middleY(rule)) / size;
      if (rise < STRIKE_RISE.least || rise > STRIKE_RISE.most || heightOf(rule) > MAX_STRIKE_THICKNESS * size) continue;
      if (overlapX(rule, run) > 0 && !crossed.get(rule)?.push(run)) crossed.set(rule, [run]);
    }
  }
  for (const [rule, words] of crossed) {
    if (!liesOn(rule, words)) continue;
    const middles = words.map(middleOf);
    strikes.set(rule, { left: rule.left, top: Math.min(...middles), right: rule.right, bottom: Math.max(...middles) });
  }
  return strikes;
}

function liesOn(rule: Box, words: TextRun[]): boolean {
  const reach = MAX_STRIKE_OVERHANG * (words[0] as TextRun).style.size;
  return (
    words.some(({ text }) => WORD_CHARACTER.test(text)) &&
    words.some(({ left }) => left - reach < rule.left) &&
    words.some(({ right }) => right + reach > rule.right) &&
    words.reduce((sum, word) => sum + overlapX(rule, word), 0) > widthOf(rule) * MIN_STRUCK_SHARE
  );
}

/** Gives the runs their links and strikes. A run is cut where one of those ends inside it. */
export function addMarkup(
  runs: TextRun[],
  annotations: readonly Annotation[],
  strikes: Iterable<Box>,
  glyphLefts: ArrayLike<number> = [],
): TextRun[] {
  const overlays: Overlay[] = [...strikes].map((box) => overlayOn(box, { isStruck: true }));
  for (const annotation of annotations) {
    if (annotation.type !== "link" && annotation.type !== "strike") continue;
    const markup = annotation.type === "link" ? { url: annotation.url } : { isStruck: true };
    for (const box of annotation.boxes) overlays.push(overlayOn(box, markup));
  }
  if (overlays.length === 0) return runs;
  const overlaysAt = byHeight(overlays);
  const marked: TextRun[] = [];
  for (const run of runs) {
    const y = middleOf(run);
    let parts = [run];
    for (const overlay of overlaysAt(y)) {
      if (y < overlay.top || y > overlay.bottom || overlapX(overlay, run) <= 0) continue;
      parts = expand(parts, (part) => layOver(part, overlay, glyphLefts));
    }
    for (const part of parts) marked.push(part);
  }
  return marked;
}

function layOver(run: TextRun, overlay: Overlay, glyphLefts: ArrayLike<number>): TextRun[] {
  const { text, firstGlyph } = run;
  const edge = (at: number): number => {
    if (at === 0 || at === text.length) return at === 0 ? run.left : run.right;
    return glyphLefts[firstGlyph + at] ?? run.right;
  };
  // A link's box is drawn loosely, so it never ends inside a word. A correction can.
  const cuts = [0];
  for (let at = 1; at < text.length && firstGlyph >= 0; at++) {
    const isInWord = WORD_CHARACTER.test(text.charAt(at - 1)) && WORD_CHARACTER.test(text.charAt(at));
    if (edge(at) > edge(at - 1) && (overlay.markup.isStruck || !isInWord || isUnspacedAt(text, at))) cuts.push(at);
  }
  cuts.push(text.length);
  const isUnder = (cut: number, at: number): boolean => {
    const middle = (edge(cut) + edge(cuts[at + 1] ?? Number.NaN)) / 2;
    return at + 1 < cuts.length && middle >= overlay.left && middle <= overlay.right;
  };
  const first = cuts.findIndex(isUnder);
  if (first === -1) return [run];
  const bounds = [0, cuts[first] as number, cuts[cuts.findLastIndex(isUnder) + 1] as number, text.length];
  return [0, 1, 2].flatMap((part) => {
    const [start, end] = bounds.slice(part) as [number, number];
    if (start === end) return [];
    const piece = remakeRun(run, text.slice(start, end), edge(start), edge(end));
    piece.firstGlyph = firstGlyph < 0 ? -1 : firstGlyph + start;
    piece.spaceAfter = end === text.length && run.spaceAfter;
    if (part === 1) markUp(piece, overlay.markup);
    return [piece];
  });
}

/** A point of distance up or down counts as this many along the line, since a note stands beside its line. */
const LINE_WEIGHT = 10;

/** Puts a comment's mark after the last word that it is on, or else after the nearest. */
export function markComment(runs: readonly TextRun[], boxes: readonly Box[], label: string): void {
  const box = boxes.at(-1) as Box;
  let nearest: TextRun | undefined;
  let least = Infinity;
  for (const run of runs) {
    const ink = boxOfRun(run);
    const distance =
      Math.max(0, 1 - overlapX(ink, box)) + LINE_WEIGHT * Math.max(0, heightOf(ink) / 2 - overlapY(ink, box));
    if (distance > least) continue;
    nearest = run;
    least = distance;
  }
  if (nearest) markUp(nearest, { comments: [...(nearest.markup?.comments ?? []), label] });
}
