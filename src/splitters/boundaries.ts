import { isBlank, isLineEnd } from "./characters.js";

/** Finds the last place of one kind to cut, after `from` and up to `to`; -1 if there is none. */
export type Boundary = (text: string, from: number, to: number) => number;

const codesOf = (characters: string): Set<number> => new Set([...characters].map((one) => one.charCodeAt(0)));

const FULL_STOP = 0x2e;
const PARAGRAPH_SEPARATOR = 0x2029;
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

export const paragraph: Boundary = (text, from, to) => {
  let laterLineEnd = -1;
  for (let at = to - 1; at >= from; at--) {
    const code = text.charCodeAt(at);
    if (code > 0x20 && code < 0xa0) laterLineEnd = -1;
    else if (isLineEnd(code)) {
      if (code === 0x0d && text.charCodeAt(at + 1) === 0x0a) continue;
      if (laterLineEnd !== -1) return laterLineEnd + 1;
      laterLineEnd = at;
    } else if (code === PARAGRAPH_SEPARATOR) return at + 1;
    else if (laterLineEnd !== -1 && !isBlank(code)) laterLineEnd = -1;
  }
  return -1;
};

export const line: Boundary = (text, from, to) => {
  for (let at = to; at > from; at--) if (isLineEnd(text.charCodeAt(at - 1))) return at;
  return -1;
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
