import type { Font } from "../page.js";

// A font's name tells more than its flags, which many writers leave unset. The short forms are TeX's and Adobe's.
const BOLD =
  /bold|black|heavy|demi|[-,]medi(?:ital)?$|[-,.](?:bd|blk|sb|b)(?:it|cn|i)?$|^(?:cm|sf|ec)(?:ss)?bx|^cmb\d|^lin\w+t[bz]i?$|-w[6-9]/i;
const ITALIC = /ital|oblique|slant|[-,.](?:bd|bold|semibold|light)?it?$|^(?:cm|sf|ec)(?:bx)?(?:ti|sl)|^cmmi/i;
const MONOSPACE =
  /mono(?!type)|courier|consol|menlo|monaco|typewriter|^(?:cm|sf|ec)tt|nimbusmon|(?:source|fira|cascadia)code/i;

export function describeFont(fullName: string, hints: { bold: boolean; italic: boolean }): Font {
  const name = fullName.replace(/^[A-Z]{6}\+/, "");
  return {
    name,
    bold: hints.bold || BOLD.test(name),
    italic: hints.italic || ITALIC.test(name),
    monospace: MONOSPACE.test(name),
  };
}

/** One glyph tells a font's size only to within this ratio. */
const MAX_SIZE_ERROR = 4;

/** What to multiply a Type 3 font's stated size by, given how many times that size a glyph of it seems to be. */
export function sizeCorrection(ratio: number): number {
  return ratio > 0 && Number.isFinite(ratio) && (ratio > MAX_SIZE_ERROR || ratio < 1 / MAX_SIZE_ERROR) ? ratio : 1;
}
