import { remembered } from "./remembered.js";
import type { Row } from "./row.js";
import { hasStruck, withoutStruckMarks } from "./struck.js";

/** A code is anything else with a digit, and an address is one of mail or of the web. */
export type CellKind = "missing" | "number" | "date" | "code" | "address" | "text";

/** What people and programs put where they have no value. A currency sign alone is a unit. */
const MISSING =
  /^(?![£$€]$)(?:[\p{Pd}.?*_:\s£$€]*|#?n\/?a|n\.[ad]\.?|nan|null|nil|none|-?inf|tb[acd]|unknown|pending|missing|#[a-z/\d]+[!?]|\\N)$/iu;
const NUMBER =
  /^[-+−(<>~]? ?(?:\p{Sc}|[A-Z]{3} )? ?[-−(]?(?:\d[\d.,'’\s]*|[.,]\d+)(?:e[-+]?\d+)?\)? ?(?:[%*-]|\p{Sc}|(?<= )[A-Z]{3})?\)?$/iu;
const MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\\.?";
const DATE = new RegExp(
  "^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?" +
    `(?:\\d{1,4}([-/.])\\d\\d?\\1\\d{1,4}|\\d\\d?:\\d\\d|\\d{4}年\\d\\d?月(?:\\d\\d?日)?|(?:\\d\\d?(?:st|nd|rd|th|\\.)?[-/ ]?)?${MONTH}[-/ ]?\\d{1,4}|\\d\\d?[- ]${MONTH})` +
    "(?:[-+\\d:.,/ TZ]|[ap]m|utc|gmt)*$",
  "i",
);
/** The commonest figure, which no other pattern needs to see. */
const PLAIN_NUMBER = /^\d{1,20}(?:\.\d{1,20})?$/;
const THOUSANDS = /^(?:\p{Sc} ?['’]?|['’])000s?$/u;
const ADDRESS = /^(?:[^\s@]+@[^\s@]+|(?:https?:\/\/|www\.)\S+)$/;
/** No figure is longer, so a longer cell is not searched. */
const MAX_FIGURE_LENGTH = 48;
/** From six words on, a cell is a sentence rather than a name. */
const MANY_WORDS = /^\S*(?:\s+\S+){4}\s/;

export const kindOf = remembered((given): CellKind => {
  if (PLAIN_NUMBER.test(given)) return "number";
  const cell = hasStruck(given) ? withoutStruckMarks(given) : given;
  if (cell.length > MAX_FIGURE_LENGTH) return /^https?:\/\/\S+$/.test(cell) ? "address" : "text";
  if (!/[\d@/]|^www/.test(cell)) return MISSING.test(cell) ? "missing" : "text";
  if (THOUSANDS.test(cell)) return "text";
  if (DATE.test(cell)) return "date";
  if (NUMBER.test(cell)) return "number";
  if (MISSING.test(cell)) return "missing";
  return ADDRESS.test(cell) ? "address" : /\d/.test(cell) ? "code" : "text";
});

/** A number, a date or an amount, however it is written. */
export const isFigure = remembered((cell): boolean => {
  const kind = kindOf(cell);
  return kind === "number" || kind === "date" || (kind === "code" && !/\p{L}/u.test(cell));
});

export const isYear = (cell: string): boolean => /^(?:19|20)\d\d$/.test(cell);
/** Years, and spans such as "2023/24" and "18-24", name columns as often as words do. */
const isPeriod = (cell: string): boolean =>
  isYear(cell) || /^(?:(?:19|20)\d\d ?[-–/] ?\d{1,4}|\d\d? ?[-–] ?\d\d?)$/.test(cell);
const isAmount = remembered((cell) => isFigure(cell) && !isPeriod(cell));
/** Whether a row has a figure that could not well be a column's name. */
export const hasAmount = ({ cells }: Row): boolean => cells.some(isAmount);

export const isProse = (cell: string): boolean => MANY_WORDS.test(cell) || /\p{L}{2} \p{L}+[.!]$|。/u.test(cell);

/** A cell's pattern: "AB-1234" gives "A-9", and "Ada King" gives "Aa Aa". */
export const shapeOf = remembered((cell) =>
  cell
    .slice(0, MAX_FIGURE_LENGTH)
    .replace(/\p{Ll}+/gu, "a")
    .replace(/\p{Lu}+/gu, "A")
    .replace(/\p{Lo}+/gu, "o")
    .replace(/\d+/g, "9"),
);

const UNIT =
  /^(?:[kMGTmcdnµμuhp]?(?:m|g|s|l|L|Hz|V|A|W|Wh|Ah|VA|J|N|Pa|bar|mol|B|Ω|[Oo]hms?|eV|t)[23²³]?|°\s?[CF]?|[CFK]|deg(?:rees?)?\s?[CF]?|%|‰|ppm|ppb|rpm|dB|psi|lbs?|oz|ft|in|mi|mph|ha|h|hrs?|min|secs?|days?|years?|pcs|units?|tonnes|rad|1|[A-Z]?\p{Sc}\s?(?:k|m|bn|'?000s?|millions?|thousands?)?|'?000s|USD|EUR|GBP|CHF|JPY)$/u;

/** Such as "kg", "m/s", "£000" or anything short in brackets. */
export const isUnit = (cell: string): boolean =>
  /^[([][^\d()[\]][^()[\]]{0,15}[)\]]$/.test(cell) ||
  (cell !== "1" && cell.split(/[/·*]/).every((part) => UNIT.test(part) || UNIT.test(part.replace(/\^?-?\d$/, ""))));

/** How a line that programs are to pass over starts. A "#" alone in its cell names a column of numbers. */
export const isComment = (row: Row): boolean =>
  /^(?:#|\/\/|%[% ]|!)/.test(row.cells[0] ?? "") && (row.cells[0] !== "#" || !row.cells.slice(1).some(Boolean));
