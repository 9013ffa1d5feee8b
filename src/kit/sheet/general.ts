/** All that a spreadsheet keeps. Beyond them, 0.1 + 0.2 shows its binary error. */
const SIGNIFICANT_DIGITS = 15;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;
const WHOLE_NUMBER = /^-?\d+$/;

export const isGeneral = (pattern: string): boolean => /^(?:general|@|)$/i.test(pattern);

/** Whether a number is spelled in its shortest form, with no more digits than are kept. */
export const isPlain = (value: string): boolean => value.length <= SIGNIFICANT_DIGITS && PLAIN_NUMBER.test(value);

/** "General" rounds to the width of a column. This keeps every digit, so that long ids survive. */
export function general(value: string): string {
  if (isPlain(value) || (value.length > SIGNIFICANT_DIGITS && WHOLE_NUMBER.test(value))) return value;
  const number = value.trim() === "" ? Number.NaN : Number(value);
  if (!Number.isFinite(number)) return value.trim();
  if (Number.isInteger(number)) return String(number);
  const rounded = number.toPrecision(SIGNIFICANT_DIGITS);
  return rounded.endsWith("0") || rounded.includes("e") ? String(Number(rounded)) : rounded;
}
