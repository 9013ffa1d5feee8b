import type { TextRun } from "../page.js";

/** The vowel signs of Indic scripts that are drawn before the consonant which they follow. */
const LEADING = "\u093f\u09bf\u09c7\u09c8\u0a3f\u0abf\u0b47\u0bc6-\u0bc8\u0d46-\u0d48\u0dd9";
const VIRAMAS = "\u094d\u09cd\u0a4d\u0acd\u0b4d\u0d4d";
const NUKTAS = "\u093c\u09bc\u0a3c\u0abc\u0b3c";
/** In spoken order, such a sign always has a consonant before it. */
const STRANDED = new RegExp(`(?:^|(?![${NUKTAS}])\\p{M})[${LEADING}]`, "u");
const BEFORE_SYLLABLE = new RegExp(`([${LEADING}])((?:\\p{L}[${NUKTAS}]?[${VIRAMAS}])*\\p{L}[${NUKTAS}]?)`, "gu");
/** One run in so many may have lost its first letter to a change of style. */
const MAX_STRANDED_BY_CHANCE = 50;

/** Some files give their letters as they are drawn. This puts the vowel signs where a keyboard would. */
export function toSpokenOrder(runs: TextRun[]): void {
  if (runs.filter(({ text }) => STRANDED.test(text)).length * MAX_STRANDED_BY_CHANCE < runs.length) return;
  for (const run of runs) run.text = run.text.replace(BEFORE_SYLLABLE, "$2$1").normalize();
}
