import { skipBlank, skipBlankBack } from "../core/blanks.js";

/** No character below the combining accents joins its neighbour, but for CR and LF, which are blank. */
const FIRST_JOINING = 0x300;

export const splitsPair = (text: string, at: number): boolean => (text.codePointAt(at - 1) ?? 0) > 0xffff;

let segmenter: Intl.Segmenter | undefined;

function graphemeAround(text: string, from: number, at: number, to: number): Intl.SegmentData | undefined {
  segmenter ??= new Intl.Segmenter("en", { granularity: "grapheme" });
  return segmenter.segment(text.slice(from, to)).containing(at - from);
}

const isIdeograph = (code: number): boolean => code >= 0x4e00 && code <= 0x9fff;
const standsAlone = (code: number): boolean => code < FIRST_JOINING || isIdeograph(code);

/** The start of the grapheme that `at` is in. `from` is the start of an earlier one. */
export function graphemeStart(text: string, from: number, at: number): number {
  if (at <= from || at >= text.length) return at;
  if (standsAlone(text.charCodeAt(at - 1)) && standsAlone(text.charCodeAt(at))) return at;
  return from + (graphemeAround(text, from, at, at + 2)?.index ?? 0);
}

/** The first position from `at` that starts a grapheme, or `to`. */
export function nextGraphemeStart(text: string, from: number, at: number, to: number): number {
  if (graphemeStart(text, from, at) === at) return at;
  const grapheme = graphemeAround(text, from, at, to);
  return grapheme ? from + grapheme.index + grapheme.segment.length : to;
}

/** Where the text after `from` starts. An accent on a space keeps its space. */
export function contentStart(text: string, from: number, to: number): number {
  const start = skipBlank(text, from, to);
  return start > from && start < to ? graphemeStart(text, Math.max(from, start - 1), start) : start;
}

/** Where the text before `to` ends. A sign that joins the space after it, as U+0600 does, keeps it. */
export function contentEnd(text: string, from: number, to: number): number {
  const end = skipBlankBack(text, from, to);
  return end < to && graphemeStart(text, Math.max(from, end - 2), end) < end ? end + 1 : end;
}
