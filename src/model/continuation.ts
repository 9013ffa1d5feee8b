import { isUnspacedAt } from "../core/scripts.js";
import type { Block } from "./blocks.js";

/** A footnote's mark may follow the stop. */
const CLOSED = /[.!?:…。！？：؟।]["'”’)\]」』*~]{0,3}(?:\[\^?[^\]\s]{1,8}\])?$/;
/** No sentence ends on these, so what follows goes on even with a capital or a figure. */
const OPEN = /(?:,|\p{L}[-\u2010]|(?:^|\s)(?:the|an?|of|to|in|on|and|or|for|by|with|from|that|as|at|its|under))$/u;
/** A line with a sentence's share of small words, which ends on a word. An address or a row of labels has no stop either. */
const ENDS_IN_PROSE = /^(?=(?:.*? \p{Ll}){6}).*[\p{L}\d]$/u;
/** A small letter, or one of a script that has no capitals. */
const STARTS_SMALL = /^[*~("“]{0,3}[\p{Ll}\p{Lo}]/u;
/** A shorter text without a stop is more likely a label than a sentence that a page has cut. */
const MIN_CUT_SENTENCE = 30;
/** A text of this length that has no stop at its end was cut, even if a name comes next. */
const MIN_CUT_PARAGRAPH = 150;
const ENDING = 20;

/** Whether a text ends on a comma or on a word that no sentence ends on. */
export const endsOpen = (text: string): boolean => OPEN.test(text.slice(-ENDING));

/** Whether the sentence that `before` ends with goes on in `after`, which starts the next page or column. */
export function sentenceGoesOn(before: string, after: string): boolean {
  const ending = before.slice(-ENDING);
  if (CLOSED.test(ending)) return false;
  if (OPEN.test(ending)) return true;
  if (before.length >= MIN_CUT_PARAGRAPH && ENDS_IN_PROSE.test(before.slice(-MIN_CUT_PARAGRAPH))) return true;
  const least = isUnspacedAt(before, before.length - 1) ? MIN_CUT_SENTENCE / 3 : MIN_CUT_SENTENCE;
  return before.length >= least && STARTS_SMALL.test(after);
}

/** Whether a block stands beside the running text, which goes on past it. */
export const isAside = ({ type, role }: Pick<Block, "type" | "role">): boolean =>
  role !== undefined || type === "footnote" || type === "image";
