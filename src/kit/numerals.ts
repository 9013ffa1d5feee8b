export type Numerals = (value: number) => string;

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
/** Numerals that grow with their value give way to digits here. No real list is as long. */
const MAX_SPELLED = 3999;

const spelled =
  (spell: Numerals): Numerals =>
  (value) =>
    value >= 1 && value <= MAX_SPELLED ? spell(value) : String(value);

export const upper =
  (numerals: Numerals): Numerals =>
  (value) =>
    numerals(value).toUpperCase();

export const roman = spelled((value) => {
  let text = "";
  let rest = value;
  for (const [sign, worth] of ROMAN) for (; rest >= worth; rest -= worth) text += sign;
  return text;
});

/** After the last letter come aa, bb, cc, as in Word. */
export const alphabet = (letters: string): Numerals =>
  spelled((value) => letters.charAt((value - 1) % letters.length).repeat(Math.ceil(value / letters.length)));

export const latin = alphabet("abcdefghijklmnopqrstuvwxyz");

/** After z come aa, ab, ac. */
export const latinCounting: Numerals = spelled((value) =>
  value <= 26 ? latin(value) : latinCounting(Math.floor((value - 1) / 26)) + latin(((value - 1) % 26) + 1),
);

export const circled: Numerals = (value) =>
  value >= 1 && value <= 20 ? String.fromCharCode(0x245f + value) : String(value);

export const chinese: Numerals = (value) => {
  if (value < 1 || value > 99) return String(value);
  const digit = (at: number): string => " 一二三四五六七八九".charAt(at).trim();
  return (value >= 20 ? digit(Math.floor(value / 10)) : "") + (value >= 10 ? "十" : "") + digit(value % 10);
};

export const ordinal: Numerals = (value) =>
  value + ((Math.floor(value / 10) % 10 !== 1 && ["th", "st", "nd", "rd"][value % 10]) || "th");

const SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** Raised text as characters. A whole number stays raised, or 10⁶ would read as 106. Other text is as it was. */
export function raisedText(text: string): string {
  return /^[-−]?\d+\s*$/.test(text) ? text.replace(/\S/g, (sign) => SUPERSCRIPT_DIGITS[Number(sign)] ?? "⁻") : text;
}
