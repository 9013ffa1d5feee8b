// Writes src/blob/text/letter-pairs.ts from gettext catalogues: npx tsx scripts/letter-pairs.ts /usr/share/locale
// It reads only the catalogues that the encodings benchmark does not measure on.
import { writeFileSync } from "node:fs";
import { cataloguesOf } from "../bench/catalogues.js";
import { foldWord, HALF_BIT_RADIX, WORD_EDGE } from "../src/blob/text/spelling.js";

const LANGUAGES_BY_SCRIPT = {
  Latin: "en_GB ca cs cy da de eo es et fi fr ga hr hu is it lt lv nl pl pt ro sk sq sv tr vi",
  Cyrillic: "be bg ru sr uk",
  Greek: "el",
  Hebrew: "he",
  Arabic: "ar fa",
  Thai: "th",
};
/** A letter that is rarer than this comes from foreign names, and is not the language's own. */
const MIN_LETTER_SHARE = 1 / 4000;
/** Letters that are the language's own, however rare. */
const RARE_LETTERS: Record<string, string> = {
  ca: "ïüç",
  cs: "ďťňó",
  cy: "âêîôûŵŷï",
  da: "é",
  el: "ϊϋΐ",
  eo: "ĥĵ",
  es: "üñ",
  et: "šž",
  fr: "âçëîïôùûœ",
  nl: "éëïèó",
  pl: "ź",
  pt: "àâô",
  ru: "ёъ",
  sk: "äďĺňôŕ",
  sr: "џѓќѕ",
  sv: "é",
  tr: "â",
  uk: "ґ",
  it: "éìòù",
};
/** Each letter's followers are mixed with this many drawn by frequency alone, so that no pair is impossible. */
const SMOOTHING = 12;
/** And with this share of them, since other text has other words than software has. */
const OTHER_TEXT_SHARE = 0.03;

function countPairs(messages: string[], script: string): Map<string, number> {
  const words = new Map<string, number>();
  const word = new RegExp(`\\p{Script=${script}}+`, "gu");
  for (const message of messages) {
    // Placeholders, options and keyboard accelerators are not words of the language.
    const prose = message.replace(/%\S+|(?<!\S)-\S+/g, " ").replace(/[_&]/g, "");
    for (const found of foldWord(prose).match(word) ?? []) words.set(found, (words.get(found) ?? 0) + 1);
  }
  const pairs = new Map<string, number>();
  for (const [text, count] of words) {
    const edged = WORD_EDGE + text + WORD_EDGE;
    // The root keeps "file" and "error" from standing for the whole language.
    for (let at = 0; at + 1 < edged.length; at++) {
      const pair = edged.slice(at, at + 2);
      pairs.set(pair, (pairs.get(pair) ?? 0) + Math.sqrt(count));
    }
  }
  return pairs;
}

function tableOf(pairs: Map<string, number>, language: string, script: string): string[] {
  const counts = new Map<string, number>();
  for (const [pair, count] of pairs) counts.set(pair.charAt(1), (counts.get(pair.charAt(1)) ?? 0) + count);
  const total = [...counts.values()].reduce((sum, count) => sum + count);
  const share = (letter: string): number => Math.max((counts.get(letter) ?? 0) / total, MIN_LETTER_SHARE / 2);
  const own = (script === "Latin" ? "abcdefghijklmnopqrstuvwxyz" : "") + (RARE_LETTERS[language] ?? "");
  const common = [...counts.keys()].filter((letter) => share(letter) >= MIN_LETTER_SHARE);
  const letters = [...new Set([...own, ...common])].filter((letter) => !/[\p{N}\p{P}\p{S}]/u.test(letter)).sort();
  return letters.map((first) => {
    const seen = counts.get(first) ?? 0;
    const digits = letters.map((second) => {
      const likelihood = ((pairs.get(first + second) ?? 0) + SMOOTHING * share(second)) / (seen + SMOOTHING);
      const bits = -Math.log2(likelihood * (1 - OTHER_TEXT_SHARE) + share(second) * OTHER_TEXT_SHARE);
      return Math.min(HALF_BIT_RADIX - 1, Math.round(bits * 2)).toString(HALF_BIT_RADIX);
    });
    return first + digits.join("");
  });
}

const folder = process.argv[2] ?? "/usr/share/locale";
const entries = Object.entries(LANGUAGES_BY_SCRIPT).flatMap(([script, languages]) =>
  languages.split(" ").map((language) => {
    const rows = tableOf(countPairs(cataloguesOf(folder, language, false).flat(), script), language, script);
    return `  ${language.slice(0, 2)}: "${rows.join("|")}",\n`;
  }),
);
writeFileSync(
  new URL("../src/blob/text/letter-pairs.ts", import.meta.url),
  `// Written by scripts/letter-pairs.ts, from the translations in Debian's packages. Do not edit.

/**
 * How often one letter follows another in each language. A row is a letter and then a digit for each
 * letter that may follow, in the order of the rows: what that pair costs in half bits, in base 36.
 */
export const LETTER_PAIRS: Readonly<Record<string, string>> = {
${entries.join("")}};
`,
);
