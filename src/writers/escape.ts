/** Literal text is escaped only where a GitHub-flavoured reader would take it for structure. */

/** Stands in text for a link or another span. No document's text holds a NUL. */
export const SPAN = "\0";

const MAY_BE_MARKUP = /[\\`*_~<&[\]\0]/;
/** The same, but for a span whose neighbours are harmless. */
const MAY_NEED_ESCAPES = /[\\`*_~<&[\]]|!\0|\0[(:]|:\/\/|www\./i;
const INLINE_MARKUP =
  /\\(?=[!-/:-@[-`{-~\n\0])|<(?=[^\s<=\d])|<(?=[=\d][^\s<>@]{0,64}@)|&(?=#?\w{1,32};)|\](?=[(:])|\[|!(?=\0)|(?<=\0)[(:]|`+|\*+|_+|~+/g;
const LINE_START =
  /(?<=^|\n)(?:#{1,6}(?=\s|$)|>|[-+*](?=\s|$)|[-=*_](?=[-=*_ \t]*(?:\n|$))|`(?=``+(?!`)[^`\n]*(?:\n|$))|~(?=~~)|[-|:](?=[-|: \t]*(?:\n|$))|\[(?=[ xX]\]\s))/g;
/** These are far quicker to rule out than the two patterns are, which look behind at every character. */
const MAY_START_BLOCK = /^(?:[#>+*=_`~|:-]|\[[ xX]\]|\d{1,9}[.)])/;
const MAY_START_BLOCK_ON_A_LINE = new RegExp(MAY_START_BLOCK.source, "m");
const NUMBERED_LINE = /(?<=^|\n)(\d{1,9})([.)])(?=\s|$)/g;
/** What a reader makes a link of by itself, taking any backslash in it for part of the address. */
const BARE_ADDRESS = /(?:(?:https?|ftp):\/\/|www\.)[^\s<]*<?/gi;
const ADDRESS_START = /(?<=https?|ftp):(?=\/\/)|(?<=www)\./gi;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;

/** `neighbours` is the rest of the paragraph's text, with which a sign in this one could pair. */
export function escapeInline(text: string, neighbours = ""): string {
  if (!MAY_BE_MARKUP.test(text) || !MAY_NEED_ESCAPES.test(text)) return text;
  const pairs: Record<string, boolean> = {};
  const escaped = text.replace(INLINE_MARKUP, (found: string, at: number) => {
    const sign = found.charAt(0);
    if (sign === "[" && text[at + 1] !== "^" && !neighbours.includes(sign)) return found;
    if (sign === ":" && !neighbours.includes(sign)) return found;
    if ("`*_~".includes(sign)) {
      const before = text.charAt(at - 1);
      const after = text.charAt(at + found.length);
      const standsAlone = sign !== "`" && isBlank(before) && isBlank(after);
      const isInWord = sign === "_" && WORD_CHARACTER.test(before) && WORD_CHARACTER.test(after);
      pairs[sign] ??= neighbours.includes(sign) || hasTwoRuns(text, sign);
      if (standsAlone || isInWord || !pairs[sign]) return found;
    }
    return `\\${sign}`.repeat(found.length);
  });
  return escaped === text && !text.includes(SPAN) ? text : escaped.replace(BARE_ADDRESS, protectAddress);
}

const isBlank = (character: string): boolean => character === "" || character === " ";

function hasTwoRuns(text: string, sign: string): boolean {
  let end = text.indexOf(sign);
  while (text[end] === sign) end++;
  return text.includes(sign, end);
}

/** An address that holds escapes, or runs into a span, is kept from becoming a link. */
function protectAddress(address: string): string {
  return /[\\\0]/.test(address) ? address.replace(ADDRESS_START, "\\$&") : address;
}

/** For text that `escapeInline` has been through. */
export function escapeLineStarts(text: string): string {
  if (!(text.includes("\n") ? MAY_START_BLOCK_ON_A_LINE : MAY_START_BLOCK).test(text)) return text;
  return text.replace(LINE_START, "\\$&").replace(NUMBERED_LINE, "$1\\$2");
}
