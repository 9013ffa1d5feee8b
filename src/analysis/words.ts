import { once } from "../core/once.js";
import { collapse } from "../core/text.js";
import { countTerms, PAIRED_SCRIPTS } from "../embedders/lsa/terms.js";
import { withoutStopWords } from "./stop-words.js";

const EXCERPT_LENGTH = 280;
/** Enough to reach past the words that all clusters share. */
const WORDS_PER_ITEM = 60;
const WORDS_PER_CLUSTER = 6;
/** The segmenter's time grows with the square of a text's length, so it gets short runs. */
const UNSPACED_RUN = new RegExp(`[${PAIRED_SCRIPTS}]{1,200}`, "gu");
/** Several pages, which show what a text is about. */
const MAX_SEGMENTED_RUNS = 2000;

const segmenter = once(() => new Intl.Segmenter("en", { granularity: "word" }));

export function excerptOf(text: string): string {
  const characters = [...collapse(text.slice(0, 8 * EXCERPT_LENGTH))];
  return characters.slice(0, EXCERPT_LENGTH).join("") + (characters.length > EXCERPT_LENGTH ? "…" : "");
}

/** A text's most frequent words, with spaces between them. */
export function frequentWords(text: string): string {
  const counts = withoutStopWords(wordsIn(text)).filter(([word]) => !/^\d/.test(word));
  return topOf(counts, WORDS_PER_ITEM).join(" ");
}

/** LSA cuts Chinese, Japanese and their like into pairs of characters, and a reader needs whole words. */
function wordsIn(text: string): Map<string, number> {
  const folded = text.normalize("NFKC");
  const counts = countTerms(folded.replace(UNSPACED_RUN, " "));
  for (const run of folded.match(UNSPACED_RUN)?.slice(0, MAX_SEGMENTED_RUNS) ?? []) {
    for (const { segment, isWordLike } of segmenter().segment(run)) {
      if (isWordLike && segment.length > 1) counts.set(segment, (counts.get(segment) ?? 0) + 1);
    }
  }
  return counts;
}

/** For each cluster, given as its items' frequent words: those that are common in it and rare outside it. */
export function tellingWords(clusters: string[][]): string[][] {
  const overall = countWords(clusters.flat());
  const total = clusters.reduce((sum, items) => sum + items.length, 0);
  return clusters.map((items) => {
    const scores = [...countWords(items)].map(([word, count]): [string, number] => {
      const inside = count / items.length;
      const outside = ((overall.get(word) as number) - count) / (total - items.length || 1);
      return [word, inside * (inside - outside) * (count / (overall.get(word) as number))];
    });
    return topOf(
      scores.filter(([, score]) => score > 0),
      WORDS_PER_CLUSTER,
    );
  });
}

function countWords(items: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const words of items) {
    for (const word of words.split(" ")) if (word) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}

function topOf(scores: [string, number][], count: number): string[] {
  return scores
    .sort((a, b) => b[1] - a[1])
    .slice(0, count)
    .map(([word]) => word);
}
