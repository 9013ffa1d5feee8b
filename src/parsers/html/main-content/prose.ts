import { isData, type PagePassage } from "./survey.js";

/** Text of which more than this is links is there to be clicked. */
const LINK_SHARE = 0.6;
/** Labels, dates and menu entries are shorter than this, and count for less the shorter they are. */
const FULL_LENGTH = 80;
/** A longer heading is a paragraph in large type. */
const MAX_HEADING_LENGTH = 140;
/** How sure it is that text was written to be read, by its punctuation. Cells and code have none. */
const WEIGHTS = { sentence: 1, clauses: 0.7, bare: 0.4, excerpt: 0.5, data: 0.7 };

const SENTENCE_END = /[.!?:。！？।؟]["'”“’»«)\]]*$/;
const INNER_PUNCTUATION = /[.,;!?،] |[。，、]/;
/** An ellipsis at the end, perhaps before "read more". */
const CUT_OFF = /(?:…|\.\.\.)[\])]?[\p{L} »›→>]{0,20}$/u;

export const isLinks = ({ length, linked }: { length: number; linked: number }): boolean =>
  linked > length * LINK_SHARE;
export const isExcerpt = ({ text }: PagePassage): boolean => CUT_OFF.test(text.slice(-30));
export const isSentence = ({ text }: PagePassage): boolean => SENTENCE_END.test(text.slice(-4));

/** How many characters of running text, code or data a passage is worth. */
export function proseOf(passage: PagePassage): number {
  const { length, linked, kind, text } = passage;
  if (isData(kind)) return (length - linked) * WEIGHTS.data;
  if ((kind === "heading" && length <= MAX_HEADING_LENGTH) || length === 0 || isLinks(passage)) return 0;
  const form = isExcerpt(passage)
    ? "excerpt"
    : isSentence(passage)
      ? "sentence"
      : INNER_PUNCTUATION.test(text)
        ? "clauses"
        : "bare";
  return (length - linked) * WEIGHTS[form] * Math.min(1, length / FULL_LENGTH);
}
