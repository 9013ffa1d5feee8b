import { CJK, LATIN, type Speller, scriptOf } from "./languages.js";

/** What each thing in a text costs, in bits: one more makes it half as likely to have been written. */
const BITS = {
  /** The same in most readings, but a double-byte encoding swallows some ASCII. */
  asciiSign: 4,
  everydaySign: 9,
  cjkSign: 6,
  rareSign: 17,
  /** A text that uses a sign once is likely to use it again. */
  signAgain: 6,
  joiningSign: 2,
  misplacedSign: 10,
  nonText: 30,
  /** Bytes that the encoding does not define are worse than any character: with them the file fails. */
  undefinedBytes: 50,
  mixedScripts: 9,
  /** Chinese and Japanese put no space before a Latin word. */
  latinBesideCjk: 3,
  /** Pairs of letters are counted in lower case, so capitals are charged apart. */
  capital: 1.5,
  capitalAfterCapital: 0.7,
  capitalWithinWord: 8,
  loneCapital: 3,
  vowelPoint: 4,
  thirdOfSameLetter: 6,
  boxLine: 3,
};

const EVERYDAY_SIGNS = "\u00a0’‘“”„«»–—…•€£°©®™§·±×²³½¼¾¢÷¿¡№ºªµ¥´،؟؛―\u05be\u05f3\u05f4\u200e\u200f";
const CJK_SIGNS = "、。，：；？！（）「」『』《》【】・～\u3000";
/** The signs that may stand between two letters, touch the start of a word, or touch its end. */
const JOINING_SIGNS = "\u00a0\u00ad’´–—·\u05be\u05f3\u05f4";
const OPENING_SIGNS = "\u00a0‘“”„«»‹¿¡°µ•–—";
const CLOSING_SIGNS = "\u00a0’‘“”«»›®™°²³ºª…–—،؟؛";

/** What follows an English apostrophe is no word of its own, so it is charged as two signs. */
const CONTRACTION = /(?<=[a-z])’(?:[stdm]|re|ll|ve)(?!\p{L})/giu;
/** A run of letters, or any other character. Some signs are letters to Unicode. */
const TOKEN = /((?:(?![ºªµƒˆˇ])[\p{L}\p{M}])+)|./gsu;

/** How unlike anything that people write a text is, in bits. Only readings of the same bytes can be compared. */
export function oddness(text: string, speller: Speller): number {
  const tokens = [...text.replace(CONTRACTION, "''").matchAll(TOKEN)];
  const hasBoxes = /([─═])\1\1/.test(text);
  const words: string[] = [];
  const signsSeen = new Set<string>();
  const isWordAt = (at: number): boolean => tokens[at]?.[1] !== undefined && scriptOf(tokens[at][1]) !== CJK;
  let bits = 0;
  for (const [at, [token, letters]] of tokens.entries()) {
    if (letters) bits += splitByScript(letters, words);
    else if (token < "\x80") bits += BITS.asciiSign;
    else if (token === "\uFFFD") bits += BITS.undefinedBytes;
    else if (/[\p{Cc}\p{Co}]/u.test(token)) bits += BITS.nonText;
    else if (hasBoxes && token >= "─" && token <= "▟") bits += BITS.boxLine;
    else {
      bits += bitsOfSign(token, signsSeen.has(token)) + bitsOfPlace(token, isWordAt(at - 1), isWordAt(at + 1));
      signsSeen.add(token);
    }
  }
  for (const word of words) bits += bitsOfShape(word);
  bits += (text.match(/(?![a-zA-Z])(\p{L})(?=\1\1)/gu)?.length ?? 0) * BITS.thirdOfSameLetter;
  return bits + speller.bitsOf(words);
}

/** Adds the letters to `words`, a word for each script among them. Returns what the changes of script cost. */
function splitByScript(letters: string, words: string[]): number {
  let bits = 0;
  let start = 0;
  for (let at = 1; at < letters.length; at++) {
    const [before, here] = [scriptOf(letters.charAt(at - 1)), scriptOf(letters.charAt(at))];
    if (before === here) continue;
    bits +=
      (before === CJK && here === LATIN) || (before === LATIN && here === CJK)
        ? BITS.latinBesideCjk
        : BITS.mixedScripts;
    words.push(letters.slice(start, at));
    start = at;
  }
  words.push(letters.slice(start));
  return bits;
}

/** What a word's capitals and vowel points cost, which its spelling leaves out. */
function bitsOfShape(word: string): number {
  const points = word.match(/[\u05b0-\u05c2]|[\u064b-\u0652]/g)?.length ?? 0;
  if (points > 0) return points * BITS.vowelPoint + (/^\p{M}|\p{M}{3}/u.test(word) ? BITS.nonText : 0);
  if (word === word.toLowerCase()) return 0;
  if (word.length === 1) return BITS.capital + BITS.loneCapital;
  const capitals = word.match(/\p{Lu}/gu)?.length ?? 0;
  const jumps = word.match(/\p{Ll}(?=\p{Lu})|\p{Lu}\p{Lu}(?!ß)(?=\p{Ll})/gu)?.length ?? 0;
  return BITS.capital + (capitals - 1) * BITS.capitalAfterCapital + jumps * BITS.capitalWithinWord;
}

function bitsOfSign(sign: string, isSeen: boolean): number {
  if (CJK_SIGNS.includes(sign)) return BITS.cjkSign;
  if (EVERYDAY_SIGNS.includes(sign)) return isSeen ? BITS.signAgain : BITS.everydaySign;
  return isSeen ? BITS.everydaySign : BITS.rareSign;
}

function bitsOfPlace(sign: string, followsWord: boolean, precedesWord: boolean): number {
  if (CJK_SIGNS.includes(sign) || !(followsWord || precedesWord)) return 0;
  if (!followsWord || !precedesWord) {
    return (followsWord ? CLOSING_SIGNS : OPENING_SIGNS).includes(sign) ? 0 : BITS.misplacedSign;
  }
  return JOINING_SIGNS.includes(sign) ? BITS.joiningSign : BITS.misplacedSign;
}
