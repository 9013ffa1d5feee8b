import { isRecord } from "../../core/options.js";

/** Sixteen digits where a number can start: fewer always fit a double. */
const MAY_LOSE_DIGITS = /(?:^|[\s:,[])-?\d{16}/;
/** Written out, it lets the search skip ahead, and rules out most records three times as fast. */
const SIXTEEN_DIGITS = new RegExp("\\d".repeat(16));
/** Some writers put ".0" after a whole number. */
const LONG_INTEGER = /^-?\d{16,}(?:\.0+)?$/;
/** Python writes these for numbers that JSON has no way to say. */
const NOT_FINITE = /NaN|-?Infinity/;
const QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
/** A number that JavaScript may spell otherwise: with a last zero or an exponent, or very long or small, or -0. */
const MAY_BE_RESPELLED = /(?:^|[\s:,[])(?:-0|-?(?:\d+\.\d*0|[\d.]+[eE][-+]?\d+|[\d.]{16,}|0\.0{6}\d+))(?:[\s,\]}]|$)/;

/** Like `JSON.parse`, but an integer past 2^53, `NaN` and `Infinity` come back as strings. */
export function parseExactly(text: string): unknown {
  const mayLoseDigits = SIXTEEN_DIGITS.test(text) && MAY_LOSE_DIGITS.test(text);
  return parseQuoting(text, mayLoseDigits, (token) =>
    LONG_INTEGER.test(token) && !Number.isSafeInteger(Number(token)) ? token.split(".", 1)[0] : undefined,
  );
}

/** For text: a number that would be written otherwise, such as `1.10`, comes back as a string too. */
export function parseAsWritten(text: string): unknown {
  return parseQuoting(text, MAY_BE_RESPELLED.test(text), (token) => (`${Number(token)}` === token ? undefined : token));
}

/** `stringFor` gives the string that a number is to become, if any. */
function parseQuoting(text: string, mayHaveAny: boolean, stringFor: (token: string) => string | undefined): unknown {
  try {
    const value = JSON.parse(text);
    if (!mayHaveAny) return value;
  } catch (error) {
    if (!NOT_FINITE.test(text)) throw error;
  }
  let inString = false;
  const quoted = text.replace(QUOTE_OR_NUMBER, (token) => {
    if (token === '"') inString = !inString;
    if (inString || token === '"') return token;
    const string = NOT_FINITE.test(token) ? token : stringFor(token);
    return string === undefined ? token : `"${string}"`;
  });
  return JSON.parse(quoted);
}

/** `key: value, key: value`, with dotted keys for nesting. A plain value is its own text. */
export function valueAsText(value: unknown): string {
  if (typeof value === "object") return value === null ? "" : appendFields("", value, "");
  return value === undefined ? "" : String(value);
}

function appendFields(start: string, data: object, prefix: string): string {
  let text = start;
  for (const key of Object.keys(data)) {
    const value = (data as Record<string, unknown>)[key];
    if (value === null || value === "") continue;
    if (typeof value === "object") text = appendFields(text, value, `${prefix}${key}.`);
    else text += `${text && ", "}${prefix}${key}: ${value}`;
  }
  return text;
}

/** Removes and returns a field. A key that holds dots is tried before the nested reading. */
export function takeField(record: Record<string, unknown>, path: string): unknown {
  if (Object.hasOwn(record, path)) {
    const value = record[path];
    delete record[path];
    return value;
  }
  const dot = path.indexOf(".");
  const inner = dot !== -1 && Object.hasOwn(record, path.slice(0, dot)) ? record[path.slice(0, dot)] : undefined;
  if (!isRecord(inner) && !Array.isArray(inner)) return undefined;
  return takeField(inner as Record<string, unknown>, path.slice(dot + 1));
}
