/** What counts as a figure, and how it is put together from the pieces that a statement sets apart. */

import type { TextRun } from "../../page.js";
import { expand } from "../geometry.js";
import { type Line, mergeLines, splitLine, withText } from "../lines.js";

const CURRENCY = String.raw`(?:[A-Z]{1,2})?\p{Sc}`;
const CODE = "USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|RMB|CNY|SEK|Rs\\.?|kr\\.?";
const NUMBER = String.raw`(?:\d+(?:[.,'’]\d+| \d{3}(?!\d))*|\.\d+)`;
const BEFORE = `(?:(?:[-–−+(<>~]|${CURRENCY}|${CODE}) ?){0,3}`;
const AFTER = String.raw`(?: ?(?:[%)\-x]|\p{Sc}|${CODE}|[CD][Rr]|bps|pp?ts?|[kKmMB]|bn)){0,3}`;
const NOTE = String.raw`(?: ?(?:\([a-z1-9]\)|\[\^\w+\]|[*†‡¹²³⁴-⁹])){0,3}`;

const FIGURE = new RegExp(`^${BEFORE}${NUMBER}${AFTER}${NOTE}$`, "u");
/** What stands where a row has no figure. */
const NIL = new RegExp(`^(?:${CURRENCY} ?)?(?:[-–—−]{1,3}|[Nn][/.]?[AaMm]\\.?|[Nn]il|\\*{1,2}) ?%?$`, "u");
const YEAR = /^(?:19|20)\d\d(?: ?\([a-z1-9]\)|\*|\[\^\w+\])?$/;
/** A sign of money, or thousands set off. */
const AMOUNT = /\p{Sc}|\d[,'’]\d{3}(?!\d)|\d[. ]\d{3}[,. ]\d/u;
const OPENER = new RegExp(`^(?:${CURRENCY} ?\\(?|\\()$`, "u");
const CLOSER = /^(?:\) ?%?|% ?\)?)$/;
const LONE_CURRENCY = new RegExp(`^${CURRENCY}$`, "u");
const STARTS_WITH_CURRENCY = /^\p{Sc}/u;
const DOTS = /^[.·… ]+$/;
const ENDS_IN_LEADER = /(?:[.·…] ?){4}$/;
const INNER_SPACE = /(?<=[\p{Sc}(]) (?=[\d(.—–-])| (?=[%)])/gu;

/** No figure is longer, with its signs and the marks of its notes. */
const MAX_FIGURE_LENGTH = 32;
/** Neighbouring cells that nearly touch are still this many ems apart, which is more than a space. */
export const MIN_CELL_GAP = 0.42;
/** A gap of this many ems before a figure is more than a typewriter's space, and so ends a label. */
const MIN_LABEL_GAP = 0.75;
/** A bracket or a per cent sign in a cell of its own is within this many ems of its figure. */
const MAX_CLOSER_GAP = 1.5;

export const isFigure = (text: string): boolean => text.length <= MAX_FIGURE_LENGTH && FIGURE.test(text);
export const isNil = (text: string): boolean => text.length <= MAX_FIGURE_LENGTH && NIL.test(text);
export const isYear = (text: string): boolean => YEAR.test(text);
/** A figure that is a row's value, and no heading of a column. */
export const isValue = (text: string): boolean => isFigure(text) && !isYear(text);
export const isAmount = (text: string): boolean => AMOUNT.test(text) && isFigure(text);

const isFigureOrNil = (line: Line | undefined): line is Line => !!line && (isFigure(line.text) || isNil(line.text));
export const isSign = (text: string): boolean => OPENER.test(text) || CLOSER.test(text);
const isPiece = ({ text }: TextRun): boolean => isFigure(text) || isNil(text) || isSign(text);

/** The lines of one row, from the left, with one line for each figure and its signs. */
export function toFigureCells(lines: readonly Line[]): Line[] {
  const row = lines.length > 2 ? withoutLeaders(lines) : lines;
  if (row.length === 1 && !isPiece(row[0]?.runs.at(-1) as TextRun)) return [...row];
  const signsLead = row.some(({ text }) => STARTS_WITH_CURRENCY.test(text) || text.endsWith("$"));
  return joinSigns(expand(row, (line) => splitFigures(line, signsLead, row.length > 1)));
}

/** The dots that lead from a label to its figure may be a line of their own, or a line each. */
function withoutLeaders(row: readonly Line[]): readonly Line[] {
  const dots = row.filter(({ text }) => DOTS.test(text));
  const isLeader = dots.length < row.length && ENDS_IN_LEADER.test(dots.map(({ text }) => text).join(""));
  return isLeader ? row.filter((line) => !dots.includes(line)) : row;
}

/** Cuts off the figures at the end of a line, where they nearly touch each other or follow a label's dots. */
function splitFigures(line: Line, signsLead: boolean, isInRow: boolean): Line[] {
  const { runs, size } = line;
  if (runs.length === 1) return [line];
  const start = runs.findLastIndex((run) => !isPiece(run)) + 1;
  if (start === runs.length) return [line];
  const cuts = new Set<TextRun>();
  for (let at = Math.max(1, start); at < runs.length; at++) {
    const before = runs[at - 1] as TextRun;
    const run = runs[at] as TextRun;
    const gap = (run.left - before.right) / size;
    if (at === start || (start > 0 && cuts.size === 0)) {
      const isLed = ENDS_IN_LEADER.test(
        runs.slice(Math.max(0, at - 4), at).reduce((dots, { text }) => dots + text, ""),
      );
      if (isLed || (isInRow && run.text === "$") || gap > MIN_LABEL_GAP) cuts.add(run);
    } else if (
      run.style.size >= size &&
      (gap > MIN_CELL_GAP || (signsLead && STARTS_WITH_CURRENCY.test(run.text) && /[\d)%]$/.test(before.text)))
    )
      cuts.add(run);
  }
  return cuts.size === 0 ? [line] : splitLine(line, (_, run) => cuts.has(run));
}

/** Gives a `$`, `(`, `)` or `%` that stands alone in a row to its figure. */
export function joinSigns(row: readonly Line[]): Line[] {
  // "12,50 €": a sign that has no figure after it shows that this row's signs follow their figures.
  const signsFollow = row.some(
    (line, at) => LONE_CURRENCY.test(line.text) && isFigureOrNil(row[at - 1]) && !opens(line, row[at + 1]),
  );
  const cells: Line[] = [];
  for (const line of row) {
    const last = cells.at(-1);
    const follows = signsFollow && LONE_CURRENCY.test(line.text);
    if (last && follows && isFigureOrNil(last)) cells[cells.length - 1] = mergeLines([last, line]);
    else if (last && (opens(last, line) || closes(last, line))) cells[cells.length - 1] = closeUp([last, line]);
    else cells.push(line.runs.length > 1 && isFigureOrNil(line) ? closeUp([line]) : line);
  }
  return cells;
}

const opens = (sign: Line, next: Line | undefined): boolean =>
  OPENER.test(sign.text) &&
  !!next &&
  (next.text === "(" || (isFigureOrNil(next) && !STARTS_WITH_CURRENCY.test(next.text)));

const closes = (figure: Line, sign: Line): boolean =>
  CLOSER.test(sign.text) && isFigureOrNil(figure) && sign.left - figure.right < MAX_CLOSER_GAP * figure.size;

function closeUp(lines: Line[]): Line {
  const line = mergeLines(lines);
  return withText(line, line.text.replace(INNER_SPACE, ""));
}
