/** Symbol fonts seldom say which characters they show, so their glyphs arrive as letters or private-use codes. */

const PRIVATE_OFFSET = 0xf000;

const pairs = (codes: string, characters: string): Map<number, string> =>
  new Map([...characters].map((character, at) => [codes.charCodeAt(at), character]));

const SYMBOL = pairs(
  "ABGDEZHQIKLMNXOPRSTUFCYWabgdezhqiklmnxoprstufcyw-\xa3\xa5\xac\xae\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb\xd6\xe5",
  "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρστυφχψω−≤∞←→°±≥×•÷≠≈√∑",
);
const WINGDINGS = pairs("o\xa8x\xfd\xfe\xfb\xfc\xdf\xe0\xe8", "☐☐☒☒☑✗✓←→→");

/** What a glyph of the named font shows, if that is not what the file says. */
export function symbolOf(fontName: string, glyph: string): string | undefined {
  const code = glyph.charCodeAt(0);
  const isPrivate = code >>> 8 === PRIVATE_OFFSET >>> 8;
  if (!isPrivate && code > 0xff) return undefined;
  const byte = code & 0xff;
  if (byte === 0x20) return " ";
  if (/^symbol/i.test(fontName)) {
    // Its digits and most of its punctuation are where ASCII has them.
    return isPrivate ? (SYMBOL.get(byte) ?? /[!%(-?[\]]/.exec(String.fromCharCode(byte))?.[0]) : undefined;
  }
  return (/^wingdings(?:-regular)?$/i.test(fontName) ? WINGDINGS.get(byte) : undefined) ?? "•";
}

export const isSymbolFont = (name: string): boolean => /^symbol|wingding|webding|dingbat/i.test(name);
