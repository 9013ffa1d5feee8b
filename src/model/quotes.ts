import type { Range } from "./locations.js";

/** Markdown that has letters of its own: a link's address, a break in a cell, a footnote's mark, a fence's language. */
const WORDY_MARKUP = /\]\([^\s()]*\)|<br>|\[\^[^\]\s]{1,64}\]:?|(?<=^|\n)`{3,}[\w+#.-]*(?=\n)|\[[ x]\](?= )/g;
const STRUCK = /(?<!\\)~~(?=\S)[^\n]*?(?<!\\)~~/g;
/** White space, quotes, dashes, bullets, Markdown's signs, and characters that do not show. */
const IGNORED = /[\s\p{Quotation_Mark}\p{Dash}\p{Cf}′″´ʼ•\\`*_~#>|[\]]/u;
const DASH = /\p{Dash}/u;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}]/u;
const isDigit = (character: string | undefined): boolean =>
  character !== undefined && character >= "0" && character <= "9";

/** A text with all taken out that a quote may differ in. */
interface FoldedText {
  text: string;
  /** Where each of its characters stood. */
  positions: number[];
}

const blank = (text: string, pattern: RegExp): string => text.replace(pattern, (found) => " ".repeat(found.length));

function fold(original: string): FoldedText {
  const source = blank(original, WORDY_MARKUP);
  const pieces: string[] = [];
  const positions: number[] = [];
  let at = 0;
  let skipped = false;
  for (const character of source) {
    let folded = character;
    // A minus sign is part of its figure.
    if (
      DASH.test(character) &&
      /^[$€£]?\d/.test(source.slice(at + 1, at + 3)) &&
      !WORD_CHARACTER.test(source.charAt(at - 1))
    )
      folded = "-";
    else if (IGNORED.test(character)) folded = "";
    else if (character < "\x80") folded = character.toLowerCase();
    else folded = character.normalize("NFKD").toLowerCase().replaceAll("ς", "σ");
    // Two figures side by side are not one.
    if (skipped && isDigit(folded) && isDigit(pieces.at(-1))) folded = ` ${folded}`;
    skipped = folded === "";
    for (const unit of folded.split("")) {
      pieces.push(unit);
      positions.push(at);
    }
    at += character.length;
  }
  return { text: pieces.join(""), positions };
}

function* matchesIn(text: string, wanted: string): Generator<Range> {
  const folded = fold(text);
  for (let at = folded.text.indexOf(wanted); at !== -1; at = folded.text.indexOf(wanted, at + 1)) {
    const last = folded.positions[at + wanted.length - 1] as number;
    yield [folded.positions[at] as number, last + ((text.codePointAt(last) ?? 0) > 0xffff ? 2 : 1)];
  }
}

/** Whether a cut here would divide a word, or a figure such as 1,234.50. */
function isInWord(text: string, at: number): boolean {
  if (WORD_CHARACTER.test(text.charAt(at - 1)) && WORD_CHARACTER.test(text.charAt(at))) return true;
  return (
    /\d[.,]\d/.test(text.slice(Math.max(0, at - 2), at + 1)) ||
    /^\d[.,]\d/.test(text.slice(Math.max(0, at - 1), at + 2))
  );
}

/**
 * Where a text has a quote, as a language model gives it back, with the best matches first: those of whole words,
 * then those that start or end inside a word, then those that pass over struck text.
 */
export function* findQuote(text: string, quote: string): Generator<Range> {
  const wanted = fold(quote).text;
  if (wanted === "") {
    const signs = quote.trim();
    if (signs !== "" && text.includes(signs)) yield [text.indexOf(signs), text.indexOf(signs) + signs.length];
    return;
  }
  const inWords: Range[] = [];
  for (const range of matchesIn(text, wanted)) {
    if (isInWord(text, range[0]) || isInWord(text, range[1])) inWords.push(range);
    else yield range;
  }
  yield* inWords;
  if (text.includes("~~")) yield* matchesIn(blank(text, STRUCK), wanted);
}
