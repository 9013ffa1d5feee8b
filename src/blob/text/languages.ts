import { FREQUENT_HAN, FREQUENT_HANGUL } from "./frequent-cjk.js";
import { decodeSample } from "./legacy.js";
import { LETTER_PAIRS } from "./letter-pairs.js";
import { foldWord, HALF_BIT_RADIX, WORD_EDGE } from "./spelling.js";

// All costs are in bits: one more makes a text half as likely.
/** A letter that the language does not use, and the one after it, which has no pair to go by. */
const FOREIGN_BITS = 18;
const UNPAIRED_BITS = 4.5;
/** A word from another language. One in plain ASCII, such as a column's name, turns up in any text. */
const BORROWED_BITS = 9;
const BORROWED_ASCII_BITS = 2;
/** A CJK character, by how common it is, and the end of a run of them. */
const CJK_BITS = { kana: 7, halfWidthKana: 6.5, frequent: 9.5, standard: 14, rare: 20, end: 2 };
const SMALL_LANGUAGE_BITS = 4;
/** Fewer files are written in these languages than in the others. */
const SMALL_LANGUAGES = ["cy", "eo", "ga", "is", "sq", "et", "be", "ca"];

/** Words that English writes with an accent. One of them is often the only accent in a file. */
const LOANWORD =
  /^(?:naïve(?:ly|té)?|café|résumé|cliché|fiancée?|entrée|façade|déjà|crème|voilà|piñata|jalapeño|señor|über|noël|zoë)s?$/;

/** Where the blocks of Latin, Greek, Cyrillic, Hebrew, Arabic and then all else before CJK end in Unicode. */
const SCRIPT_ENDS = [0x370, 0x400, 0x590, 0x600, 0xe00, 0x2e80, Infinity];
export const LATIN = 0;
export const CJK = SCRIPT_ENDS.length - 1;

/** A number for the script of a text's first letter. */
export function scriptOf(text: string): number {
  const code = text.charCodeAt(0);
  const isVietnamese = code >> 8 === 0x1e;
  return code < 0x80 || isVietnamese ? LATIN : SCRIPT_ENDS.findIndex((end) => code < end);
}

interface Language {
  /** What it costs to assume the language at all. */
  bits: number;
  script: number;
  /** For a word in its script. */
  bitsOf(word: string): number;
}

/** The place in a table of pairs of a letter that it lacks. */
const NO_PLACE = -1;

function ofPairs([code, table]: [string, string]): Language {
  const rows = table.split("|");
  const letters = rows.map((row) => row.charCodeAt(0));
  const places = new Int16Array(Math.max(...letters) + 1).fill(NO_PLACE);
  letters.forEach((letter, place) => {
    places[letter] = place;
  });
  const placeOf = (letter: number): number => (letter < places.length ? (places[letter] as number) : NO_PLACE);
  const costs = rows.map((row) =>
    Float32Array.from(row.slice(1), (digit) => Number.parseInt(digit, HALF_BIT_RADIX) / 2),
  );
  const edge = placeOf(WORD_EDGE.charCodeAt(0));
  return {
    bits: SMALL_LANGUAGES.includes(code) ? SMALL_LANGUAGE_BITS : 0,
    script: scriptOf(rows.at(-1) as string),
    bitsOf(word) {
      let bits = 0;
      let before = edge;
      for (let at = 0; at <= word.length; at++) {
        const place = at === word.length ? edge : placeOf(word.charCodeAt(at));
        if (place === NO_PLACE) bits += FOREIGN_BITS;
        else bits += before === NO_PLACE ? UNPAIRED_BITS : (costs[before]?.[place] as number);
        before = place;
      }
      return bits;
    },
  };
}

/** Each national standard sets its everyday characters apart, in the rows from `first` to `last`. */
function rowsOf(encoding: string, first: number, last: number): string {
  const bytes: number[] = [];
  for (let lead = first; lead <= last; lead++) {
    for (let trail = 0x40; trail <= 0xfe; trail++) {
      if (trail > 0xa0 || (encoding === "big5" && trail < 0x7f)) bytes.push(lead, trail, 0x20);
    }
  }
  return decodeSample(Buffer.from(bytes), encoding);
}

/** A language with too many characters for pairs. Of two tiers that hold a character, the later counts. */
function ofTiers(...tiers: [characters: string, bits: number][]): Language {
  const costs = new Map<string, number>();
  for (const [characters, bits] of tiers) for (const character of characters) costs.set(character, bits);
  return {
    bits: 0,
    script: CJK,
    bitsOf(word) {
      let bits = CJK_BITS.end;
      for (const character of word) bits += costs.get(character) ?? CJK_BITS.rare;
      return bits;
    },
  };
}

const HALF_WIDTH_KANA = String.fromCharCode(...Array.from({ length: 0xffa0 - 0xff66 }, (_, at) => 0xff66 + at));
const { shared, simplified, traditional, japanese } = FREQUENT_HAN;
const LANGUAGES: Language[] = [
  ...Object.entries(LETTER_PAIRS).map(ofPairs),
  ofTiers([rowsOf("gb18030", 0xb0, 0xd7), CJK_BITS.standard], [shared + simplified, CJK_BITS.frequent]),
  ofTiers([rowsOf("big5", 0xa4, 0xc6), CJK_BITS.standard], [shared + traditional, CJK_BITS.frequent]),
  ofTiers([rowsOf("euc-kr", 0xb0, 0xc8), CJK_BITS.standard], [FREQUENT_HANGUL, CJK_BITS.frequent - 1]),
  ofTiers(
    [rowsOf("euc-jp", 0xb0, 0xcf), CJK_BITS.standard],
    [shared + japanese, CJK_BITS.frequent + 1],
    [`${rowsOf("euc-jp", 0xa4, 0xa5)}ー々`, CJK_BITS.kana],
    [HALF_WIDTH_KANA, CJK_BITS.halfWidthKana],
  ),
];

/** Judges readings of one sample, which have many words in common. */
export class Speller {
  readonly #known = new Map<string, Float64Array>();

  /** What the words cost in the language that suits them best. A word may be from another, as names are. */
  bitsOf(words: string[]): number {
    const totals = Float64Array.from(LANGUAGES, (language) => language.bits);
    for (const word of words) {
      const costs = this.#costsOf(word);
      for (let at = 0; at < totals.length; at++) totals[at] = (totals[at] as number) + (costs[at] as number);
    }
    return Math.min(...totals);
  }

  #costsOf(word: string): Float64Array {
    let costs = this.#known.get(word);
    if (costs) return costs;
    let folded = foldWord(word) || word;
    if (LOANWORD.test(folded)) folded = folded.normalize("NFD").replace(/\p{M}/gu, "");
    const script = scriptOf(folded);
    costs = new Float64Array(LANGUAGES.length);
    let least = folded.length * FOREIGN_BITS * 2;
    for (let at = 0; at < costs.length; at++) {
      const language = LANGUAGES[at] as Language;
      const bits = language.script === script ? language.bitsOf(folded) : Infinity;
      costs[at] = bits;
      least = Math.min(least, bits + language.bits);
    }
    const borrowed = least + (/^[a-z]+$/.test(folded) ? BORROWED_ASCII_BITS : BORROWED_BITS);
    for (let at = 0; at < costs.length; at++) costs[at] = Math.min(costs[at] as number, borrowed);
    this.#known.set(word, costs);
    return costs;
  }
}
