import { isBlank } from "../core/blanks.js";

/** A longer run without a space seldom comes again. */
const MAX_WORD = 48;
/** Each word has one slot, and takes it from the word that was there. This bounds the memory to a few megabytes. */
const SLOT_BITS = 17;
/** 2^32 over the golden ratio, which spreads a hash into its high bits. */
const SPREAD = 0x9e3779b1;
const SPACE = 0x20;
/** White space to the tokenizers, though not to JavaScript. */
const NEXT_LINE = 0x85;

/**
 * Counts a text word by word and remembers the words, as a splitter measures each several times.
 * The sum is exact: no token of these encodings reaches from a word into the space after it.
 */
export function byWord(count: (text: string) => number): (text: string) => number {
  const words = new Array<string>(2 ** SLOT_BITS).fill("");
  const counts = new Uint8Array(2 ** SLOT_BITS);
  const countWord = (text: string, start: number, end: number, hash: number): number => {
    if (end - start > MAX_WORD) return count(text.slice(start, end));
    const slot = hash >>> (32 - SLOT_BITS);
    const known = words[slot] as string;
    if (known.length !== end - start || !text.startsWith(known, start)) {
      // A slice would keep its whole document in memory, and a joined string is a copy.
      const word = [text.charAt(start), text.slice(start + 1, end)].join("");
      counts[slot] = count(word);
      words[slot] = word;
    }
    return counts[slot] as number;
  };
  return (text) => {
    let [total, start, hash, before] = [0, 0, 0, SPACE];
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE && !isBlank(before) && before !== NEXT_LINE) {
        total += countWord(text, start, at, hash);
        start = at;
        hash = 0;
      }
      hash = Math.imul(hash ^ code, SPREAD);
      before = code;
    }
    return text === "" ? 0 : total + countWord(text, start, text.length, hash);
  };
}
