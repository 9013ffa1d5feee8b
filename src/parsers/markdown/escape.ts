/** Literal text is escaped only where a GitHub-flavoured reader would take it for structure. */

const MAY_BE_MARKUP = /[\\`*_~<&\]]/;
const INLINE_MARKUP = /\\(?=[!-/:-@[-`{-~])|<(?=[a-zA-Z/!?])|&(?=#?\w{1,32};)|\](?=[(:])|`+|\*+|_+|~+/g;
const LINE_START = /^(?:#{1,6}(?=\s|$)|>|[-+*](?=\s|$)|[-=*_](?=[-=*_ ]*$)|`(?=``)|~(?=~~)|\|(?=[ :|-]*-[ :|-]*$))/gm;
const NUMBERED_LINE = /^(\d{1,9})([.)])(?=\s|$)/gm;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;

export function escapeInline(text: string): string {
  if (!MAY_BE_MARKUP.test(text)) return text;
  const pairs = new Map<string, boolean>();
  const comesInPairs = (sign: string): boolean => {
    if (!pairs.has(sign))
      pairs.set(
        sign,
        text.split(sign).filter((part, at) => at === 0 || part !== "").length + Number(text.endsWith(sign)) > 2,
      );
    return pairs.get(sign) === true;
  };
  return text.replace(INLINE_MARKUP, (found: string, at: number) => {
    const sign = found.charAt(0);
    if ("`*_~".includes(sign)) {
      const before = text.charAt(at - 1);
      const after = text.charAt(at + found.length);
      const standsAlone = sign !== "`" && before.trim() === "" && after.trim() === "";
      const isInWord = sign === "_" && WORD_CHARACTER.test(before) && WORD_CHARACTER.test(after);
      if (standsAlone || isInWord || !comesInPairs(sign)) return found;
    }
    return `\\${sign}`.repeat(found.length);
  });
}

/** For text that `escapeInline` has been through. */
export function escapeLineStarts(text: string): string {
  return text.replace(LINE_START, "\\$&").replace(NUMBERED_LINE, "$1\\$2");
}
