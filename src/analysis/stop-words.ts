import { createRequire } from "node:module";
import { once } from "../core/once.js";
import { missingAsset } from "../core/optional.js";
import { STOP_WORDS } from "../embedders/lsa/stop-words.js";

/** Running text has several times this share of stop words. Below it, matches are chance. */
const LEAST_SHARE = 0.05;
/** A language counts as one of a text's if it has this much of the stop words of the first. */
const SHARE_OF_FIRST = 0.5;
/** English turns up in texts of every language. The others have scripts of their own, so their words cannot clash. */
const ALWAYS = ["en", "zh", "ja", "ko", "th"];
/** What no list has: Japanese particles and endings, and Chinese words to which the segmenter joins a particle. */
const PARTICLE = /^\p{sc=Hiragana}+$|[的了]$/u;

/** For each stop word, the languages that have it. */
const languagesByWord = once(() => {
  const index = new Map<string, string[]>();
  for (const [language, words] of Object.entries(readLists())) {
    for (const word of new Set(words.map((each) => each.normalize("NFKC")))) {
      index.set(word, [...(index.get(word) ?? []), language]);
    }
  }
  return index;
});

/** The English list of the package takes in words such as "computer", so ours stands in for it. */
function readLists(): Record<string, string[]> {
  try {
    return { ...createRequire(import.meta.url)("stopwords-iso"), en: [...STOP_WORDS] };
  } catch (cause) {
    throw missingAsset("The package stopwords-iso", cause);
  }
}

/** A text's terms less the stop words of English and of its own languages. "War" and "hat" go only from German. */
export function withoutStopWords(counts: Map<string, number>): [term: string, count: number][] {
  const index = languagesByWord();
  const hits = new Map<string, number>();
  let total = 0;
  for (const [term, count] of counts) {
    // A topic's word that is often repeated must not pass for a language.
    const weight = Math.sqrt(count);
    total += weight;
    for (const language of index.get(term) ?? []) hits.set(language, (hits.get(language) ?? 0) + weight);
  }
  const least = Math.max(SHARE_OF_FIRST * Math.max(0, ...hits.values()), LEAST_SHARE * total);
  const isSpoken = (language: string): boolean => ALWAYS.includes(language) || (hits.get(language) ?? 0) >= least;
  return [...counts].filter(([term]) => !PARTICLE.test(term) && !index.get(term)?.some(isSpoken));
}
