import { isBlank, skipBlank } from "../core/blanks.js";

/** Finds the last place of one kind to cut, after `from` and up to `to`; -1 if there is none. */
export type Boundary = (text: string, from: number, to: number) => number;

const codesOf = (characters: string): Set<number> => new Set([...characters].map((one) => one.charCodeAt(0)));

const FULL_STOP = 0x2e;
/** These end a sentence when a blank follows. */
const SPACED_STOPS = codesOf(".!?…।॥؟۔։።");
/** Chinese and Japanese put no space after their punctuation. */
const CJK_STOPS = codesOf("。！？．｡");
const CJK_PAUSES = codesOf("，、；：､");
const CLOSERS = codesOf("\"')]*_”’»」』）】》〉");
const FIRST_CJK_MARK = 0x3001;
/** More closing quotes and brackets than this are not the end of prose. */
const MAX_CLOSERS = 4;
/** An initial, "e.g", or a short form that usually stands before a name or a number. */
const ABBREVIATION = /(?:^|[\s(])(?:\p{Lu}|\p{L}\.\p{L}|Mrs?|Ms|Dr|Prof|St|Figs?|Eq|vs|cf|al)$/u;
const LONGEST_ABBREVIATION = 5;

/** The mark that ends this text's lines. With CRLF either would do. */
const lineEndOf = (window: string): string => (window.includes("\n") || !window.includes("\r") ? "\n" : "\r");

export const paragraph: Boundary = (text, from, to) => {
  const window = text.slice(from, to);
  const mark = lineEndOf(window);
  let found = -1;
  // Searching forwards is several times faster than searching backwards.
  for (let at = window.indexOf(mark); at !== -1; ) {
    const next = window.indexOf(mark, at + 1);
    if (next !== -1 && skipBlank(window, at + 1, next) === next) found = from + next + 1;
    at = next;
  }
  return found;
};

export const line: Boundary = (text, from, to) => {
  const window = text.slice(from, to);
  const lastOf = (mark: string): number => (window.includes(mark) ? window.lastIndexOf(mark) : -1);
  const at = Math.max(lastOf("\n"), lastOf("\r"));
  return at === -1 ? -1 : from + at + 1;
};

export const sentence: Boundary = (text, from, to) => {
  for (let at = to - 1; at >= from; at--) {
    const code = text.charCodeAt(at);
    if (code > 0x3f && code < 0x80) continue;
    const isCjk = code >= FIRST_CJK_MARK && CJK_STOPS.has(code);
    if (!isCjk && (code === 0x20 || !SPACED_STOPS.has(code))) continue;
    let end = at + 1;
    while (end - at <= MAX_CLOSERS && CLOSERS.has(text.charCodeAt(end))) end++;
    const next = text.charCodeAt(end);
    if (end > to || (isCjk ? CJK_STOPS.has(next) : !isBlank(next))) continue;
    if (code !== FULL_STOP || !ABBREVIATION.test(text.slice(Math.max(0, at - LONGEST_ABBREVIATION), at))) return end;
  }
  return -1;
};

export function startsWord(text: string, at: number): boolean {
  const before = text.charCodeAt(at - 1);
  if (before < FIRST_CJK_MARK) return isBlank(before);
  return (CJK_PAUSES.has(before) || CJK_STOPS.has(before)) && !CLOSERS.has(text.charCodeAt(at));
}

export const word: Boundary = (text, from, to) => {
  for (let at = to; at > from; at--) if (startsWord(text, at)) return at;
  return -1;
};

/** From the best place to cut to the worst. Below them all is the gap between two characters. */
export const PROSE: readonly Boundary[] = [paragraph, line, sentence, word];
