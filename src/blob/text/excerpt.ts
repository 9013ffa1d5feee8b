/** How many bytes of ASCII are kept on each side of a word with other bytes. */
const CONTEXT_BYTES = 24;
/** More bytes above ASCII than this add little to a guess. */
export const ENOUGH_ACCENTS = 300;

export interface Excerpt {
  bytes: Buffer;
  /** How many of them are above ASCII. */
  accents: number;
}

/**
 * The stretches around the bytes above ASCII, so that a few accents are not drowned in the rest.
 * Once there are enough, only words with a new byte are added: one may tell two similar code pages apart.
 */
export function excerptOf(sample: Buffer): Excerpt {
  const text = sample.toString("latin1");
  const seen = new Set<string>();
  let excerpt = "";
  let accents = 0;
  let end = 0;
  // A byte below "0" is never the second of a character, so a word that ends at one is whole in every encoding.
  for (const { 0: whole, index } of text.matchAll(/[\x80-\xff][0-\xff]*/g)) {
    const word = whole.slice(0, ENOUGH_ACCENTS);
    const high = [...word.replace(/[^\x80-\xff]+/g, "")];
    // A column that repeats one value is one piece of evidence.
    const key = ` ${text.slice(Math.max(0, index - 1), index)}${word}`;
    if (seen.has(key) || (accents >= ENOUGH_ACCENTS && high.every((byte) => seen.has(byte)))) continue;
    for (const part of [key, ...high]) seen.add(part);
    accents += high.length;

    const lead = text.slice(Math.max(end, index - CONTEXT_BYTES), index).replace(/^.*[\x80-\xff]/s, "");
    const wordEnd = index + whole.length;
    const trail = text.slice(wordEnd, wordEnd + CONTEXT_BYTES).replace(/[0-\x7f]*[\x80-\xff].*/s, "");
    excerpt += (index - lead.length > end ? " " : "") + lead + word + trail;
    end = wordEnd + trail.length;
    if (accents >= ENOUGH_ACCENTS * 3) break;
  }
  return { bytes: Buffer.from(excerpt, "latin1"), accents };
}
