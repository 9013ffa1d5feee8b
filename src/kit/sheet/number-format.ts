import { format, getFormatDateInfo, isDateFormat, isValidFormat } from "numfmt";
import { general, isGeneral, isPlain } from "./general.js";

/** Turns a number, as the file spells it, into what the sheet shows. */
export type NumberFormat = (value: string) => string;

const DAYS_FROM_1900_TO_1904 = 1462;
const OPTIONS = { nbsp: false, throws: false };
/** Columns repeat their dates and prices, and formatting costs ten times a look-up. */
const MAX_REMEMBERED = 4096;
/** Excel's own limit. */
const MAX_PATTERN_LENGTH = 255;

export function numberFormat(given: string, is1904: boolean): NumberFormat {
  if (isGeneral(given) || !isUsable(given)) return general;
  const isDate = isDateFormat(given);
  // The locale in a currency sign does not change a sheet's separators.
  const pattern = isDate ? given : given.replace(/\[\$([^\]-]*)-[^\]]*\]/g, '"$1"');
  const { year, month, day } = getFormatDateInfo(pattern);
  const shift = is1904 && isDate && (year || month || day) ? DAYS_FROM_1900_TO_1904 : 0;
  const showsOnlyDigits = /^[0#]+$/.test(pattern);
  const fixed = fixedFormat(pattern);
  // By number, since a value is a slice of the XML, and would keep that whole piece of it in memory.
  const remembered = new Map<number, string>();
  return (value) => {
    const padded = fixed?.(value);
    if (padded !== undefined) return padded;
    const number = Number(value);
    if (value.trim() === "" || !Number.isFinite(number)) return value.trim();
    if (showsOnlyDigits && Math.abs(number) > Number.MAX_SAFE_INTEGER)
      return general(value).padStart(pattern.length, "0");
    let text = remembered.get(number);
    if (text !== undefined) return text;
    text = format(pattern, number + shift, OPTIONS).trim();
    if (text.startsWith("###")) return general(value);
    // Accounting formats pad between the sign and the number.
    if (text.includes("  ")) text = text.replace(/ +/g, " ");
    if (remembered.size < MAX_REMEMBERED) remembered.set(number, text);
    return text;
  };
}

/** The commonest formats only add zeros and commas to a number that needs no rounding. */
function fixedFormat(pattern: string): ((value: string) => string | undefined) | undefined {
  const [isFixed, grouped, zeros = ""] = /^(#,##)?0(?:\.(0+))?$/.exec(pattern) ?? [];
  if (!isFixed) return undefined;
  return (value) => {
    const point = value.indexOf(".");
    const decimals = point === -1 ? "" : value.slice(point + 1);
    if (decimals.length > zeros.length || value === "-0" || !isPlain(value)) return undefined;
    const whole = point === -1 ? value : value.slice(0, point);
    const digits = grouped && whole.length > 3 ? whole.replace(/\B(?=(?:\d{3})+$)/g, ",") : whole;
    return zeros ? `${digits}.${decimals.padEnd(zeros.length, "0")}` : digits;
  };
}

/** For the rare format that adds to text, such as `"No. "@`. */
export function textFormat(pattern: string): ((text: string) => string) | undefined {
  const addsText = pattern.includes("@") && /["\\]/.test(pattern.slice(pattern.lastIndexOf(";") + 1));
  return addsText && isUsable(pattern) ? (text) => format(pattern, text, OPTIONS).trim() : undefined;
}

const isUsable = (pattern: string): boolean => pattern.length <= MAX_PATTERN_LENGTH && isValidFormat(pattern);
