// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { STOP_WORDS } from "./stop-words.js";
import { rightSingularVectors, type SparseMatrix } from "./svd.js";
import { countTerms, sublinear } from "./terms.js";

/** A word in one text links it to no other, but in a sample this small most words are such, and a search needs them. */
const MIN_TEXTS_TO_DROP_SINGLETONS = 100;
/** The most widespread terms are kept. At 64 dimensions this many take 26 MB. */
const MAX_TERMS = 100_000;

export interface LsaModel {
  dimensions: number;
  terms: string[];
  /** Each term's vector in turn, with its IDF multiplied in. */
  weights: Float32Array;
}

/** A text as the numbers of its terms and their weights. */
interface Bag {
  terms: Int32Array;
  weights: Float32Array;
}

export async function fitModel(
  texts: string[],
  options: { dimensions: number; seed: number; signal?: AbortSignal },
): Promise<LsaModel> {
  const { dimensions } = options;
  const { bags, names, spreads } = countAll(texts);
  const kept = chooseTerms(names, spreads, texts.length);
  const idf = kept.map((term) => 1 + Math.log((1 + texts.length) / (1 + spreads[term]!)));
  const columnOf = new Int32Array(names.length).fill(-1);
  for (const [column, term] of kept.entries()) columnOf[term] = column;

  const axes = await rightSingularVectors(tfIdf(bags, columnOf, idf), dimensions, options);
  const weights = new Float32Array(kept.length * dimensions);
  for (const [at, axis] of axes.entries()) {
    for (let column = 0; column < kept.length; column++)
      weights[column * dimensions + at] = axis[column]! * idf[column]!;
  }
  return { dimensions, terms: kept.map((term) => names[term]!), weights };
}

/** A term's spread is the number of texts that it is in. */
function countAll(texts: string[]): { bags: Bag[]; names: string[]; spreads: number[] } {
  const numbers = new Map<string, number>();
  const spreads: number[] = [];
  const bags = texts.map((text) => {
    const counts = countTerms(text);
    const bag = { terms: new Int32Array(counts.size), weights: new Float32Array(counts.size) };
    let at = 0;
    for (const [name, count] of counts) {
      let term = numbers.get(name);
      if (term === undefined) {
        term = spreads.push(0) - 1;
        numbers.set(name, term);
      }
      spreads[term]!++;
      bag.terms[at] = term;
      bag.weights[at++] = sublinear(count);
    }
    return bag;
  });
  return { bags, names: [...numbers.keys()], spreads };
}

/** Each filter is left out if it would leave nothing. */
function chooseTerms(names: string[], spreads: number[], textCount: number): number[] {
  const narrow = (terms: number[], keeps: (term: number) => boolean): number[] =>
    terms.some(keeps) ? terms.filter(keeps) : terms;
  const telling = narrow([...names.keys()], (term) => !STOP_WORDS.has(names[term]!));
  const linking = narrow(telling, (term) => textCount < MIN_TEXTS_TO_DROP_SINGLETONS || spreads[term]! > 1);
  return linking.sort((a, b) => spreads[b]! - spreads[a]!).slice(0, MAX_TERMS);
}

/** A row of length 1 for each text, so that long texts do not outvote short ones. */
function tfIdf(bags: Bag[], columnOf: Int32Array, idf: number[]): SparseMatrix {
  const most = bags.reduce((sum, bag) => sum + bag.terms.length, 0);
  const ends = new Int32Array(bags.length);
  const columns = new Int32Array(most);
  const values = new Float64Array(most);
  let end = 0;
  for (const [row, { terms, weights }] of bags.entries()) {
    const start = end;
    let squared = 0;
    for (let at = 0; at < terms.length; at++) {
      const column = columnOf[terms[at]!]!;
      if (column === -1) continue;
      columns[end] = column;
      values[end] = weights[at]! * idf[column]!;
      squared += values[end++]! ** 2;
    }
    for (let at = start; at < end; at++) values[at]! /= Math.sqrt(squared);
    ends[row] = end;
  }
  return { columnCount: idf.length, ends, columns: columns.subarray(0, end), values: values.subarray(0, end) };
}
