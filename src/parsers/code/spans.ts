import { skipBlank, skipBlankBack } from "../../core/blanks.js";
import type { Extent } from "../../core/extents.js";
import type { PieceLimit } from "./piece-limit.js";

export interface CodePart extends Extent {
  symbol: string;
}

/** A place where the syntax tree allows a cut. The lower its `depth`, the less a cut there tears apart. */
export interface Seam {
  start: number;
  depth: number;
  /** The definition that the code after it is in. */
  symbol: string;
}

export interface Definition extends CodePart {
  /** Its line that stands for it in the rest of the file. */
  signature: string;
  /** Splits it into parts that fit. */
  divide(limit: PieceLimit): CodePart[];
  /** Its seams, down to parts that fit. Text without a tree has none. */
  seams?(limit: PieceLimit): Seam[];
}

/** What a scanner finds. */
export type TextDefinition = Omit<Definition, "divide">;

/** What a grammar or a scanner makes of a file. */
export interface Outline {
  /** In order, and apart. */
  definitions: Definition[];
  /** What starts a comment in this file. */
  comment: string;
  /** Whether parsing was given up, so that definitions were sought by layout and some may be missed. */
  isPartial?: boolean;
  /** Splits the text between two definitions into parts that fit. */
  divideGap(gap: Extent, limit: PieceLimit): Extent[];
  seamsInGap?(gap: Extent, limit: PieceLimit): Seam[];
}

/** A longer line or name is minified code, and would repeat all of its definition. */
const MAX_SIGNATURE = 200;
/** Deeper indentation than this is not looked for, so that one long line of blanks is not read again and again. */
const MAX_INDENT = 256;

/** How far past the end of code a comment on its line, or that line's end, is looked for. */
export const TRAILER_REACH = 80;

const isLineStart = (text: string, at: number): boolean => at === 0 || "\n\r\f".includes(text.charAt(at - 1));

/** Where the line starts, if only indentation stands before `at`; otherwise -1. */
export function indentStart(text: string, at: number): number {
  let start = at;
  while (at - start < MAX_INDENT && (text[start - 1] === " " || text[start - 1] === "\t")) start--;
  return isLineStart(text, start) ? start : -1;
}

/** The span without the blanks around it, but with its first line's indentation. It is empty if all is blank. */
export function trim(text: string, { start, end }: Extent): Extent {
  const first = skipBlank(text, start, end);
  if (first >= end) return { start: end, end };
  const lineStart = indentStart(text, first);
  return { start: lineStart >= start ? lineStart : first, end: skipBlankBack(text, first, end) };
}

export function shorten(text: string, most = MAX_SIGNATURE): string {
  return text.length <= most ? text : `${text.slice(0, most - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** The line that `at` is on, as far as it lies within the span. */
export function lineAround(text: string, at: number, { start, end }: Extent): string {
  let from = at;
  while (from > start && at - from < MAX_SIGNATURE / 2 && !isLineStart(text, from)) from--;
  const [line = ""] = text.slice(from, Math.min(end, from + 2 * MAX_SIGNATURE)).split(/[\n\r\u2028\u2029]/, 1);
  return shorten(line.trim());
}

/** Splits text that has no tree: between lines, or else words, or else characters. */
export function divideText(text: string, span: Extent, limit: PieceLimit): Extent[] {
  const parts: Extent[] = [];
  for (let rest = trim(text, span); rest.start < rest.end; ) {
    let size = limit.reach(text, rest);
    let cut = rest.start + size === rest.end ? rest.end : rest.start + lastCut(text, rest.start, size);
    // A part of a word can cost more tokens than all of it.
    while (size > 1 && !limit.fits(text, trim(text, { start: rest.start, end: cut })))
      cut = rest.start + lastCut(text, rest.start, --size);
    const part = trim(text, { start: rest.start, end: cut });
    if (part.start < part.end) parts.push(part);
    rest = trim(text, { start: cut, end: rest.end });
  }
  return parts;
}

let segmenter: Intl.Segmenter | undefined;

function lastCut(text: string, start: number, size: number): number {
  const window = text.slice(start, start + size + 1);
  const lineEnd = Math.max(window.lastIndexOf("\n"), window.lastIndexOf("\r"));
  if (lineEnd > 0) return lineEnd;
  const space = window.lastIndexOf(" ");
  if (space > window.search(/\S/)) return space;
  if (window.charCodeAt(size) < 0x80) return size;
  segmenter ??= new Intl.Segmenter("en", { granularity: "grapheme" });
  const grapheme = segmenter.segment(text.slice(start, start + size + 2)).containing(size)?.index;
  if (grapheme) return grapheme;
  return (window.codePointAt(size - 1) ?? 0) > 0xffff ? size - 1 || 2 : size;
}

/** The outline of a language without a tree, whose parts are cut between lines. */
export function textOutline(text: string, comment: string, found: TextDefinition[]): Outline {
  const definitions = found.map((definition) => ({
    ...definition,
    divide: (limit: PieceLimit) =>
      divideText(text, definition, limit).map((part) => ({ ...part, symbol: definition.symbol })),
  }));
  return { definitions, comment, divideGap: (gap, limit) => divideText(text, gap, limit) };
}
