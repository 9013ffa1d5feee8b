import { format, getFormatDateInfo, isDateFormat, isValidFormat } from "numfmt";

/** Turns a number, as the file spells it, into what the sheet shows. */
export type NumberFormat = (value: string) => string;

const DAYS_FROM_1900_TO_1904 = 1462;
/** All that a spreadsheet keeps. Beyond them, 0.1 + 0.2 shows its binary error. */
const SIGNIFICANT_DIGITS = 15;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;
const WHOLE_NUMBER = /^-?\d+$/;
const OPTIONS = { nbsp: false, throws: false };
/** Columns repeat their dates and prices, and formatting costs ten times a look-up. */
const MAX_REMEMBERED = 4096;
/** Excel's own limit. */
const MAX_PATTERN_LENGTH = 255;

/** "General" rounds to the width of a column. This keeps every digit, so that long ids survive. */
export function general(value: string): string {
  if (value.length <= SIGNIFICANT_DIGITS ? PLAIN_NUMBER.test(value) : WHOLE_NUMBER.test(value)) return value;
  const number = value.trim() === "" ? Number.NaN : Number(value);
  if (!Number.isFinite(number)) return value.trim();
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(SIGNIFICANT_DIGITS)));
}

export function numberFormat(given: string, is1904: boolean): NumberFormat {
  if (/^(?:general|@|)$/i.test(given) || !isUsable(given)) return general;
  const isDate = isDateFormat(given);
  // The locale in a currency sign does not change a sheet's separators.
  const pattern = isDate ? given : given.replace(/\[\$([^\]-]*)-[^\]]*\]/g, '"$1"');
  const { year, month, day } = getFormatDateInfo(pattern);
  const shift = is1904 && isDate && (year || month || day) ? DAYS_FROM_1900_TO_1904 : 0;
  const showsOnlyDigits = /^[0#]+$/.test(pattern);
  const remembered = new Map<string, string>();
  return (value) => {
    let text = remembered.get(value);
    if (text !== undefined) return text;
    const number = Number(value);
    if (value.trim() === "" || !Number.isFinite(number)) return value.trim();
    if (showsOnlyDigits && Math.abs(number) > Number.MAX_SAFE_INTEGER)
      return general(value).padStart(pattern.length, "0");
    text = format(pattern, number + shift, OPTIONS).trim();
    if (text.startsWith("###")) text = general(value);
    // Accounting formats pad between the sign and the number.
    else if (text.includes("  ")) text = text.replace(/ +/g, " ");
    if (remembered.size < MAX_REMEMBERED) remembered.set(value, text);
    return text;
  };
}

/** For the rare format that adds to text, such as `"No. "@`. */
export function textFormat(pattern: string): ((text: string) => string) | undefined {
  const addsText = pattern.includes("@") && /["\\]/.test(pattern.slice(pattern.lastIndexOf(";") + 1));
  return addsText && isUsable(pattern) ? (text) => format(pattern, text, OPTIONS).trim() : undefined;
}

const isUsable = (pattern: string): boolean => pattern.length <= MAX_PATTERN_LENGTH && isValidFormat(pattern);
