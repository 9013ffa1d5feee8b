import { isUnspacedAt } from "../../../core/scripts.js";
import type { Role } from "../../../model/blocks.js";
import { endsOpen, sentenceGoesOn } from "../../../model/continuation.js";
import { joinWrapped, type Vocabulary } from "../../../model/hyphens.js";
import type { Box } from "../matrix.js";
import type { TextRun } from "../page.js";
import { boundsOf, byLeft, expand, middleX, overlapX, toBands, widthOf } from "./geometry.js";
import { type Line, mergeLines } from "./lines.js";
import {
  BULLET,
  CAPTION,
  CLAUSE_NUMBER,
  ITEM_LABEL,
  LEADER,
  SECTION_NUMBER,
  SENTENCE_END,
  STARTS_SMALL,
} from "./marks.js";
import { isRaised } from "./words.js";

export interface Paragraph extends Box {
  lines: Line[];
  /** With `\n` where a line ends early on purpose. */
  text: string;
  /** The white space, in points, up to the text before and after it in its column. */
  spaceAbove: number;
  spaceBelow: number;
  /** The column that it is in. */
  column: Box;
  role?: Role;
  /** Set if the file itself calls it a heading. */
  stated?: StatedHeading;
  /** For a footnote: its label, and how many characters of `text` that takes. */
  note?: { label: string; length: number };
}

export interface StatedHeading {
  /** That of its bookmark. */
  level?: number;
  /** The level of its tag, which authors often choose for its look alone. */
  taggedLevel?: number;
}

/** Lines further apart than this many times the usual pitch are in different paragraphs. */
const MAX_PITCH_RATIO = 1.22;
/** Pitches in ems: any text may be set this loosely, and double spacing is the loosest. */
const USUAL_PITCH = 1.3;
const MAX_PITCH = 2.6;
/** A first line is indented by at least this many ems. */
const MIN_INDENT = 0.7;
/** Sizes that differ by less than this ratio are the same. */
export const SIZE_TOLERANCE = 1.07;
/** Lines shorter than this many ems do not wrap, unless their column is that narrow. */
const MIN_WRAP_WIDTH = 14;

/** Lines up to this many ems long that all start with a capital or a digit are an address or a list. */
const MAX_LISTED_WIDTH = 20;
/** A line that a sentence runs on from has more words than this. */
const MIN_RUN_ON_WORDS = 4;
const STARTS_ANEW = /^[\p{Lu}\d]/u;
const HANGUL = /^[\uac00-\ud7a3]{2}/;

export function makeParagraph({ left, top, right, bottom }: Box, lines: Line[], text: string, column: Box): Paragraph {
  return {
    left,
    top,
    right,
    bottom,
    lines,
    text,
    spaceAbove: Infinity,
    spaceBelow: Infinity,
    column,
    role: undefined,
    stated: undefined,
    note: undefined,
  };
}

/** One line for each baseline, from the top. */
export function toRows(lines: readonly Line[]): Line[] {
  return expand(toBands(lines), ({ items }) => {
    if (items.length === 1) return items;
    const rows: Line[][] = [];
    for (const line of items.toSorted((a, b) => a.baseline - b.baseline)) {
      const row = rows.at(-1);
      const first = row?.[0];
      const isLevel = first && line.baseline - first.baseline < 0.6 * Math.max(first.size, line.size);
      if (row && isLevel) row.push(line);
      else rows.push([line]);
    }
    return rows.map((row) => mergeLines(row.sort(byLeft)));
  });
}

/** The paragraphs of one column. */
export function buildParagraphs(lines: readonly Line[], isKnown: Vocabulary): Paragraph[] {
  const rows = toRows(lines);
  const column = boundsOf(rows);
  const paragraphs: Paragraph[] = [];
  for (const stack of splitAtGaps(rows)) {
    const box = boundsOf(stack);
    const mayWrap =
      widthOf(box) > MAX_LISTED_WIDTH * (stack[0] as Line).size || stack.some((line) => !STARTS_ANEW.test(line.text));
    let current: Paragraph | undefined;
    stack.forEach((line, at) => {
      const above = stack[at - 1];
      const wraps = mayWrap && above !== undefined && isWrapped(above, line, box, column);
      if (current && above && !startsParagraph(current, line, stack[at + 1], wraps)) {
        // Korean wraps inside words too, and only the file's own space at the line's end tells the two apart.
        const isInWord = HANGUL.test(above.text.slice(-1) + line.text) && !endsInSpace(above) && rows.some(endsInSpace);
        if (wraps && !isInWord) current.text = joinWrapped(current.text, line.text, isKnown);
        else current.text += wraps ? line.text : `\n${line.text}`;
        current.lines.push(line);
        current.left = Math.min(current.left, line.left);
        current.right = Math.max(current.right, line.right);
        current.bottom = line.bottom;
        return;
      }
      const before = paragraphs.at(-1);
      const spaceAbove = before ? line.top - before.bottom : Infinity;
      if (before) before.spaceBelow = spaceAbove;
      current = makeParagraph(line, [line], line.text, column);
      current.spaceAbove = spaceAbove;
      paragraphs.push(current);
    });
  }
  return paragraphs;
}

const endsInSpace = (line: Line): boolean => line.runs.at(-1)?.spaceAfter === true;

/** Whether the line carries on a sentence from the line above. */
const goesOn = (above: Line, line: Line): boolean =>
  STARTS_SMALL.test(line.text)
    ? !SENTENCE_END.test(above.text)
    : above.runs.length > 2 * MIN_RUN_ON_WORDS && endsOpen(above.text) && !ITEM_LABEL.test(line.text);

/** Stacks of evenly spaced lines of one style. */
function splitAtGaps(rows: Line[]): Line[][] {
  const pitches = rows.map((line, at) => {
    const above = rows[at - 1];
    return above && isSameSize(above, line) ? (line.baseline - above.baseline) / line.size : Infinity;
  });
  const usual = usualPitch(rows, pitches);
  const stacks: Line[][] = [];
  rows.forEach((line, at) => {
    const above = rows[at - 1];
    const pitch = pitches[at] as number;
    const nearby = Math.max(1, Math.min(pitches[at - 1] ?? Infinity, pitches[at + 1] ?? Infinity));
    const runsOn = above && above.runs.length > MIN_RUN_ON_WORDS && goesOn(above, line);
    const limit = runsOn
      ? Math.max(usual, Math.min(nearby, MAX_PITCH), 1.5)
      : Math.min(nearby, Math.max(usual, USUAL_PITCH));
    if (above && pitch <= limit * MAX_PITCH_RATIO && overlapX(above, line) > 0 && !changesStyle(above, line)) {
      stacks.at(-1)?.push(line);
    } else stacks.push([line]);
  });
  return stacks;
}

/** The pitch, in ems, of lines that carry on a sentence. */
function usualPitch(rows: Line[], pitches: number[]): number {
  const wrapped = pitches.filter((pitch, at) => pitch < MAX_PITCH && STARTS_SMALL.test((rows[at] as Line).text));
  const sample =
    wrapped.length > 0 ? wrapped : pitches.filter((pitch, at) => pitch < 2 && isUnspacedOrLong(rows[at - 1]));
  return sample.sort((a, b) => a - b)[sample.length >> 1] ?? USUAL_PITCH;
}

const isUnspacedOrLong = (line: Line | undefined): boolean =>
  line !== undefined && widthOf(line) > MIN_WRAP_WIDTH * line.size && !SENTENCE_END.test(line.text);

export const isSameSize = (a: { size: number }, b: { size: number }): boolean =>
  a.size < b.size * SIZE_TOLERANCE && b.size < a.size * SIZE_TOLERANCE;

/** A whole line in another weight, font or colour, as opposed to emphasis that happens to fill one. */
function changesStyle(above: Line, line: Line): boolean {
  const a = above.style;
  const b = line.style;
  if (above.isBold === line.isBold && a.font === b.font && a.color === b.color) return false;
  const end = (above.runs.at(-1) as TextRun).style;
  const start = (line.runs[0] as TextRun).style;
  if (end.font.name === start.font.name && end.font.bold === start.font.bold && end.color === start.color) return false;
  if (a.font.monospace !== b.font.monospace) return isUniform(above) && isUniform(line);
  if (STARTS_SMALL.test(line.text) || /[-,]$/.test(above.text)) return false;
  return above.isBold !== line.isBold || (isUniform(above) && widthOf(above) < widthOf(line) * 0.8);
}

const isUniform = ({ runs, style }: Line): boolean => runs.every((run) => run.style.font.name === style.font.name);

/** Whether the line above ended because the next word did not fit. */
function isWrapped(above: Line, line: Line, stack: Box, column: Box): boolean {
  if (LEADER.test(above.text) || endsInNumberApart(above) || (hasWideGap(above) && !STARTS_SMALL.test(line.text)))
    return false;
  const first = line.runs[0] as TextRun;
  const nextWord = isUnspacedAt(first.text, 0) ? 2 * line.size : first.right - first.left;
  const isNarrow = widthOf(stack) < MIN_WRAP_WIDTH * line.size && widthOf(stack) < widthOf(column) * 0.8;
  if (STARTS_SMALL.test(line.text) && (!isNarrow || above.runs.length > 1)) {
    if (above.text.endsWith("-") || widthOf(above) + nextWord > widthOf(stack) * 0.7) return true;
  }
  if (isNarrow) return false;
  const isCentred = Math.abs(middleX(above) - middleX(line)) < line.size / 2;
  const room = isCentred ? widthOf(stack) - widthOf(above) : stack.right - above.right;
  return room < nextWord + 1.5 * line.size;
}

/** As a line of a table of contents does. */
export function endsInNumberApart({ runs, size }: Line): boolean {
  const before = runs.at(-2);
  const last = runs.at(-1) as TextRun;
  return before !== undefined && last.left - before.right > 1.5 * size && /^[\divxlc]+$/.test(last.text);
}

/** Labels that only share a baseline. The gap after a section's number does not count. */
export function hasWideGap({ runs, size }: Line): boolean {
  return runs.some((run, at) => at > 0 && run.left - (runs[at - 1]?.right ?? 0) > (at > 2 ? 2.5 : 6) * size);
}

/** Whether the line starts with a raised number or sign, as a footnote does. */
function startsWithNoteMark({ runs: [first], size, baseline }: Line): boolean {
  return first !== undefined && isRaised(first, size, baseline) && /^\(?[\d*∗†‡]+\)?$/.test(first.text);
}

function startsParagraph(current: Paragraph, line: Line, below: Line | undefined, wraps: boolean): boolean {
  const first = current.lines[0] as Line;
  const above = current.lines.at(-1) as Line;
  if (line.style.font.monospace && above.style.font.monospace && isUniform(line)) return false;
  const isItem = BULLET.test(first.text) || ITEM_LABEL.test(first.text);
  const endsSentence = SENTENCE_END.test(above.text) || above.text.endsWith(":");
  if (BULLET.test(line.text)) return !/^[-–—]/.test(line.text) || isItem || !wraps || endsSentence;
  if (startsWithNoteMark(line) && (endsSentence || !wraps || startsWithNoteMark(first))) return true;
  if (isRingBullet(line) || /^[☐☑☒]/.test(line.text)) return true;
  const indent = (line.left - above.left) / line.size;
  if (ITEM_LABEL.test(line.text) && (!wraps || endsSentence || indent < -MIN_INDENT || (isItem && above === first)))
    return true;
  if (!wraps) return endsSentence || isItem || CAPTION.test(line.text) || isNumberedTitle(current, line);
  if (STARTS_SMALL.test(line.text) || Math.abs(middleX(above) - middleX(line)) < line.size / 4) return false;
  if (indent < -MIN_INDENT) return above !== first || (isItem && endsSentence);
  const isHanging = above === first && (isItem || (below !== undefined && below.left > line.left - line.size / 2));
  return indent > MIN_INDENT && endsSentence && !isHanging;
}

function isNumberedTitle({ lines: [first] }: Paragraph, line: Line): boolean {
  return (
    !LEADER.test(line.text) &&
    !endsInNumberApart(line) &&
    (CLAUSE_NUMBER.test(line.text) || (SECTION_NUMBER.test(line.text) && first?.isBold === true))
  );
}

/** Whether a paragraph that ends one column carries on at the top of the next. */
export function carriesOn(before: Paragraph, after: Paragraph): boolean {
  const last = before.lines.at(-1) as Line;
  const first = after.lines[0] as Line;
  const isFull =
    !hasWideGap(last) &&
    !endsInNumberApart(last) &&
    last.right > before.column.right - 4 * last.size &&
    last.runs.length > 2;
  return (
    isFull &&
    isSameSize(last, first) &&
    (STARTS_SMALL.test(first.text) || (last.isBold === first.isBold && sentenceGoesOn(before.text, after.text))) &&
    !SENTENCE_END.test(last.text) &&
    !BULLET.test(first.text) &&
    !CAPTION.test(first.text) &&
    !ITEM_LABEL.test(first.text)
  );
}

/** Word's second-level bullet is the letter o in a typewriter font. */
export const isRingBullet = ({ runs: [first], style }: Line): boolean =>
  first?.text === "o" && first.style.font.monospace && !style.font.monospace;
