import { isUnspacedAt, wrapsWithoutSpace } from "../core/scripts.js";

/** Words that are nearly always followed by a real hyphen. */
const HYPHENATED_PREFIXES = new Set(["self", "well", "non", "cross", "half", "quasi", "long", "short", "high", "low"]);
/** The common words that start with one of those and have no hyphen. */
const CLOSED_COMPOUNDS =
  /^(?:high(?:light|way|land)|low(?:land|light|ering)|short(?:age|com|cut|fall|hand|list|en|est)|long(?:itud|evit|stand)|cross(?:ing|road|over|word)|half(?:way|time)|well(?:ness|being)|self(?:ish|less)|non(?:sense|etheless|profit))/;
/** "pre- and post-war", and its like in German and Dutch. */
const CONJUNCTIONS = new Set(["and", "or", "und", "oder", "bzw"]);
/** A shorter piece, such as "in" or "the", is a word by chance. */
const MIN_WORD_LENGTH = 4;
const MAX_WORD_LENGTH = 40;

/** Tells whether the page has a word elsewhere, in any case. */
export type Vocabulary = (word: string) => boolean;

export function vocabularyOf(texts: () => string[]): Vocabulary {
  let page: string | undefined;
  return (word) => {
    // The pieces of broken words are no words.
    page ??= texts().join("\n").toLowerCase().replaceAll("-\n", "\0");
    for (let at = page.indexOf(word); at !== -1; at = page.indexOf(word, at + 1)) {
      if (!/[\p{L}\0]/u.test(page.charAt(at - 1) + page.charAt(at + word.length))) return true;
    }
    return false;
  };
}

/** Joins a wrapped line to the text before it. A hyphen stays only if it is part of the word. */
export function joinWrapped(before: string, after: string, isKnown: Vocabulary): string {
  const last = before.slice(-1);
  if (last !== "-" && last !== "\u2010") {
    const isUnspaced =
      (isUnspacedAt(last, 0) && isUnspacedAt(after, 0)) ||
      (wrapsWithoutSpace(last.charCodeAt(0)) && wrapsWithoutSpace(after.charCodeAt(0)));
    const isTied = (last === "/" || last === "–" || last === "—") && before.charAt(before.length - 2) !== " ";
    return isUnspaced || isTied ? before + after : `${before} ${after}`;
  }
  const token = before.slice(-MAX_WORD_LENGTH, -1).split(" ").at(-1) ?? "";
  if (token === "") return `${before} ${after}`;
  const head = /\p{L}*$/u.exec(token)?.[0] ?? "";
  const tail = /^\p{L}*/u.exec(after)?.[0] ?? "";
  if (CONJUNCTIONS.has(tail) && !isKnown(head.toLowerCase() + tail)) return `${before} ${after}`;
  return isBrokenWord(token, head, tail, isKnown) ? before.slice(0, -1) + after : before + after;
}

function isBrokenWord(token: string, head: string, tail: string, isKnown: Vocabulary): boolean {
  if (head.length < 2 || tail === "" || /:\/\/|www\./.test(token)) return false;
  const start = head.toLowerCase();
  const end = tail.toLowerCase();
  if (isKnown(start + end)) return true;
  const isCapitals = head === head.toUpperCase() && tail === tail.toUpperCase();
  if ((tail.charAt(0) !== end.charAt(0) || head === head.toUpperCase()) && !isCapitals) return false;
  if (isKnown(`${start}-${end}`) || token.includes("-")) return false;
  if (end.length < MIN_WORD_LENGTH || CLOSED_COMPOUNDS.test(start + end)) return true;
  return !HYPHENATED_PREFIXES.has(start) && !(start.length >= MIN_WORD_LENGTH && isKnown(start) && isKnown(end));
}
