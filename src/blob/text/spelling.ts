// What the table of letter pairs and the script that writes it agree on.

/** Stands before a word's first letter and after its last. */
export const WORD_EDGE = " ";
export const HALF_BIT_RADIX = 36;

/** Code pages that lack a letter have its look-alike. */
const LOOK_ALIKES: Readonly<Record<string, string>> = { İ: "i", ș: "ş", Ș: "ş", ț: "ţ", Ț: "ţ", ی: "ي" };

/** A word in lower case, without the vowel points that Hebrew and Arabic may write or leave out. */
export function foldWord(word: string): string {
  return word
    .normalize("NFC")
    .replace(/[İșȘțȚی]|[\u05b0-\u05bd\u05c1\u05c2]|[\u064b-\u0652]/g, (letter) => LOOK_ALIKES[letter] ?? "")
    .toLowerCase();
}
