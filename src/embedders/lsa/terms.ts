// Saved models hold terms, so how a text is cut into terms is part of their format.

/** Cut into pairs of characters: scripts that put no spaces between words, and Hangul, which joins particles to them. */
export const PAIRED_SCRIPTS =
  "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}ー\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}\\p{sc=Tibetan}";
/** The bounds keep the engine's stack small on a file that is one endless word. */
const WORD = /[\p{L}\p{N}\p{M}]{1,4096}/gu;
const HAS_UNSPACED = new RegExp(`[${PAIRED_SCRIPTS}]`, "u");
const UNSPACED_RUN = new RegExp(`([${PAIRED_SCRIPTS}]+)`, "u");
/** Soft hyphens, joiners, variation selectors, and the optional vowel marks of Hebrew and Arabic. */
const OPTIONAL_MARKS = /\u00ad|\u0640|\u200d|\u2060|\u05c1|\u05c2|[\u0591-\u05bd]|[\u064b-\u0652]|[\ufe00-\ufe0f]/g;
/** Anything longer is a hash or encoded data. */
const MAX_WORD_LENGTH = 40;

/** How often each term occurs: words of two characters or more, and pairs of characters in unspaced scripts. */
export function countTerms(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  const add = (term: string): void => {
    counts.set(term, (counts.get(term) ?? 0) + 1);
  };
  const addWord = (word: string): void => {
    if (word.length > 1 && word.length <= MAX_WORD_LENGTH) add(word);
  };
  const folded = text.normalize("NFKC").toLowerCase().replace(OPTIONAL_MARKS, "");
  const hasUnspaced = HAS_UNSPACED.test(folded);
  for (const word of folded.match(WORD) ?? []) {
    if (!hasUnspaced) addWord(word);
    else {
      for (const [at, part] of word.split(UNSPACED_RUN).entries()) {
        if (at % 2 === 0) addWord(part);
        else addPairs([...part], add);
      }
    }
  }
  return counts;
}

/** Pairs need no dictionary, so they are the same on each version of Node, as Intl.Segmenter's words are not. */
function addPairs(characters: string[], add: (term: string) => void): void {
  if (characters.length === 1) add(characters.join(""));
  for (let at = 1; at < characters.length; at++) add(`${characters[at - 1]}${characters[at]}`);
}

/** A term's weight in a text, before IDF. The tenth use of a word says less than the first. */
export function sublinear(count: number): number {
  return 1 + Math.log(count);
}
