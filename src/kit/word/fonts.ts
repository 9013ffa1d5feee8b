/** The Symbol font from 0x41 and from 0x61, where text fonts have the Latin letters. */
const GREEK_CAPITALS = "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ";
const GREEK = "αβχδεφγηιϕκλμνοπθρστυϖωξψζ";

const signsFrom = (first: number, signs: string): [number, string][] =>
  [...signs].map((sign, at) => [first + at, sign]);

const FONTS: ReadonlyMap<string, ReadonlyMap<number, string>> = new Map([
  [
    "symbol",
    new Map([
      ...signsFrom(0x20, " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅"),
      ...signsFrom(0x41, GREEK_CAPITALS),
      ...signsFrom(0x61, GREEK),
      ...signsFrom(0xa2, "′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…"),
      ...signsFrom(0xd1, "∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓"),
      [0xe5, "∑"],
    ]),
  ],
  [
    "wingdings",
    new Map([
      [0x6f, "☐"],
      [0x71, "☐"],
      [0xa8, "☐"],
      [0x78, "☒"],
      ...signsFrom(0xfb, "✗✓☒☑"),
      ...signsFrom(0xdf, "←→↑↓"),
    ]),
  ],
  ["wingdings 2", new Map([[0xa3, "☐"], ...signsFrom(0x4f, "✗✓☒☑☒☒")])],
]);

/** The character that a code shows in a font. One that only its font knows, such as an ornament, gives nothing. */
export function symbolOf(font: string, code: number): string {
  const known = FONTS.get(font.toLowerCase());
  if (known) return known.get(code & 0xff) ?? "";
  return code >= 0x20 && code < 0xd800 && !/dings/i.test(font) ? String.fromCharCode(code) : "";
}

export const isSymbolFont = (font: string): boolean => /^symbol$|dings/i.test(font);

/** A symbol font's characters are stored as bytes, or from U+F020 up. */
export const symbolsOf = (font: string, text: string): string =>
  text.replace(/[!-\xFF\uF020-\uF0FF]/g, (sign) => symbolOf(font, sign.charCodeAt(0)));

export const isMonospaced = (font: string): boolean =>
  /\bmono\b|^(?:courier|consolas|menlo|monaco|lucida console)|\bcode\b/i.test(font);
